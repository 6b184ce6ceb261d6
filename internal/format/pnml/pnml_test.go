package pnml_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

func TestWhatChangesTheMeaningIsHonouredOrRefused(t *testing.T) {
	// Without the arc x, the net is sound.
	const net = `<pnml><net id="n"><page id="g">
		<place id="i"/><place id="p">%s</place><place id="q"/><place id="r"/><place id="o"/>
		<transition id="a"/><transition id="b"/><transition id="c"/>
		<page id="h"><referencePlace id="also" ref="r"/></page>
		<arc id="1" source="i" target="a"/><arc id="2" source="a" target="p"/><arc id="3" source="a" target="q"/>
		<arc id="4" source="q" target="b"/><arc id="5" source="b" target="also"/><arc id="6" source="r" target="c"/>
		<arc id="7" source="p" target="c"/><arc id="8" source="c" target="o"/>
		%s</page></net></pnml>`
	const x = `<arc id="x" source="p" target="b"`
	for _, c := range []struct{ inPlace, more, want string }{
		{"", "", "sound true"},
		{"", x + ` type="inhibitor"/>`, "sound false"},
		{"", x + `><type value="inhibitor"/></arc>`, "sound false"},
		{"", x + `><arctype><text>Inhibitor</text></arctype></arc>`, "sound false"},
		{"", x + `><arctype><text>reset</text></arctype></arc>`, "reset"},
		{"", `<arc id="x" source="b" target="o"><inscription><text>two</text></inscription></arc>`, "two"},
		{"<capacity><value>1</value></capacity>", "", "capacities"},
		{"<hlinitialMarking><text>1'red</text></hlinitialMarking>", "", "colour"},
	} {
		path := testkit.Write(t, "m.pnml", fmt.Sprintf(net, c.inPlace, c.more))
		reports, err := whittle.Check(t.Context(), path, whittle.Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint("sound ", *reports[0].Verdicts["sound"])
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("with %s%s: got %q, want %q", c.inPlace, c.more, got, c.want)
		}
	}
}
