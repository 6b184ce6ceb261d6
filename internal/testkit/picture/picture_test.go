package picture

import (
	"fmt"
	"slices"
	"testing"
)

// A flow goes from a at (0, 0) to b at (400, 0). The flow's end and the task c vary.
const file = `<definitions><process id="p">
<task id="a"/><task id="b"/><task id="c"/><sequenceFlow id="f" sourceRef="a" targetRef="b"/>
</process><BPMNPlane>
<BPMNShape bpmnElement="a"><Bounds x="0" y="0" width="100" height="80"/></BPMNShape>
<BPMNShape bpmnElement="b"><Bounds x="400" y="0" width="100" height="80"/></BPMNShape>
<BPMNShape bpmnElement="%s"><Bounds x="%d" y="%d" width="100" height="80"/></BPMNShape>
<BPMNEdge bpmnElement="f"><waypoint x="100" y="40"/><waypoint x="%d" y="40"/></BPMNEdge>
</BPMNPlane></definitions>`

func TestFlaws(t *testing.T) {
	for _, c := range []struct {
		shown     string
		x, y, end int
		want      []string
	}{
		{"c", 200, 200, 400, nil},
		{"c", 0, 70, 400, []string{"a overlaps c"}},
		{"c", 200, 0, 400, []string{"f runs through c"}},
		{"c", 200, 200, 380, []string{"f is loose"}},
		{"d", 200, 200, 400, []string{"a shape or edge shows nothing: d", "c is not drawn"}},
	} {
		got, err := Flaws(fmt.Appendf(nil, file, c.shown, c.x, c.y, c.end))
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("got %q and %v, want %q", got, err, c.want)
		}
	}
}
