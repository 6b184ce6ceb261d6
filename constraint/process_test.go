package constraint_test

import (
	"testing"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

// Ours shares variables between nodes. So it is equivalent to the paper's formula if
// the two agree once each node's own variable is tied to the shared one, and the
// paper's has no further solutions.
func TestProcessConstraintIsThePapers(t *testing.T) {
	for seed := range testkit.Rounds(1500) {
		r := testkit.Rand(seed)
		p := testkit.AnyNet(r, 2+r.IntN(10), false)
		if seed%2 == 0 { // a tangle of loops with several entries
			b := testkit.NewNet(r)
			for range 3 + r.IntN(4) {
				b.Add(model.Place)
			}
			places := testkit.Of(b.Process, model.Place)
			for p = b.Process; !testkit.WellFormed(p); {
				if from, to := testkit.Pick(r, places), testkit.Pick(r, places); from != 1 && to != 0 {
					b.Task([]int{from}, []int{to})
				}
			}
			if len(p.Nodes) > 26 {
				continue
			}
		}
		b := new(constraint.Builder)
		ours := b.Process(testkit.Graph(p))
		tied, own := []constraint.Formula{ours.Holds}, make([]constraint.Formula, len(p.Nodes))
		for v := range own {
			own[v] = b.Var(constraint.Variable{Position: ours.Position[v]})
			tied = append(tied, b.Iff(own[v], ours.Kept[v]))
		}
		papers, _ := testkit.PathFormula(b, p, own, 1<<30)
		problem := constraint.Problem{Builder: b, Base: b.And(tied...)}
		s, err := constraint.NewSolver(t.Context(), problem, constraint.Options{})
		if err != nil {
			t.Fatal(err)
		}
		projected, err := s.Project(t.Context(), own)
		if d := b.Diagram(t.Context(), 0); err != nil || d.Node(projected) != d.Node(papers) {
			t.Fatalf("seed %d: the formulas differ (%v)\n%s", seed, err, testkit.YAML(p))
		}
	}
}
