package lower_test

import (
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/internal/lower"
)

func TestABoundaryEventIsReachedThroughItsTaskButDoesNotFinishIt(t *testing.T) {
	p := read(t, pool(row("p", "a"), element("boundaryEvent", `b attachedToRef="a"`, `<timerEventDefinition/>`)))
	paths, o := lower.NewPaths(p)
	a, b := o.Find("a"), o.Find("b")
	if !slices.Contains(paths.Next[a], b) || slices.Contains(paths.Onward[a], b) {
		t.Errorf("from %d, next is %v and onward %v; the event is %d", a, paths.Next[a], paths.Onward[a], b)
	}
}

func TestALoopWithNoExitNeedsWhatInterruptsIt(t *testing.T) {
	p := read(t, pool(element("startEvent", "s"), element("task", "x"), element("task", "y"), flows("s x y x"),
		element("boundaryEvent", `b attachedToRef="y"`, `<timerEventDefinition/>`)))
	paths, _ := lower.NewPaths(p)
	var needed []string
	for _, need := range paths.Needs {
		if !slices.Contains(paths.Ends, need.Vertex) {
			t.Errorf("going round the loop at %d should count as finishing", need.Vertex)
		}
		needed = append(needed, names(p, need.OneOf...))
	}
	if !slices.Equal(needed, []string{"x", "b"}) {
		t.Errorf("got %q", needed)
	}
}
