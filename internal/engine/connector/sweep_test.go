package connector_test

import (
	"testing"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/testkit"
	"github.com/whittle-bpm/whittle/internal/testkit/drawing"
)

// Sessions are held to the plain interpreter only with a few points. Here all are open.
func TestSweepAgreesWithTheFullSearch(t *testing.T) {
	compared := 0
	for seed := range testkit.Rounds(200) {
		xml := drawing.RandomPools(testkit.Rand(seed), 1+seed%3).XML()
		p := testkit.Must(project.Open(testkit.Write(t, "m.bpmn", xml), project.Options{}))
		f := testkit.Must(family.New(t.Context(), p, family.Options{Messages: true}))
		g := lower.Connectors(p.Process, lower.Options{Variants: &f.Variants, Together: true})
		agrees, decided := g.SweepAgrees(t.Context(), f.Base)
		if decided && !agrees {
			t.Fatalf("seed %d: the sweep finds other variants\n%s", seed, xml)
		}
		if decided {
			compared++
		}
	}
	if compared < testkit.Rounds(180) {
		t.Errorf("only %d models were compared", compared)
	}
}
