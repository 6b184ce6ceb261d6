package cepc_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/cepc"
	"github.com/whittle-bpm/whittle/petri"
)

func TestTheZeroGraphIsSoundAndSoIsItsNet(t *testing.T) {
	var g cepc.Graph
	r, err := g.Check(t.Context(), cepc.Options{})
	if err != nil || !r.WellFormed || !r.Sound || len(r.Faults)+len(g.Syntax()) > 0 {
		t.Errorf("%+v, syntax %v, error %v", r, g.Syntax(), err)
	}
	net, _, err := g.InducedNet(t.Context(), cepc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r, err := net.Check(t.Context(), petri.Options{}); err != nil || !r.Sound {
		t.Errorf("its net: %+v, %v", r, err)
	}
}

func TestBadNodesAndArcsAreNamed(t *testing.T) {
	two := make([]cepc.Node, 2)
	for want, g := range map[string]cepc.Graph{
		"arc 0 does not join two nodes of the graph": {Nodes: two, Arcs: []cepc.Arc{{From: -1}}},
		"arc 1 does not join two nodes of the graph": {Nodes: two, Arcs: []cepc.Arc{{To: 1}, {To: 2}}},
		"node 1 is of the unknown kind 5":            {Nodes: []cepc.Node{{}, {Kind: cepc.OR + 1}}},
	} {
		if _, err := g.Check(t.Context(), cepc.Options{}); fmt.Sprint(err) != want {
			t.Errorf("Check: %v, want %s", err, want)
		}
		if _, _, err := g.InducedNet(t.Context(), cepc.Options{}); fmt.Sprint(err) != want {
			t.Errorf("InducedNet: %v, want %s", err, want)
		}
	}
}

func TestSyntax(t *testing.T) {
	kinds := map[rune]cepc.Kind{'e': cepc.Event, 'f': cepc.Function, 'x': cepc.XOR}
	for _, c := range []struct {
		nodes string
		arcs  [][2]int
		want  []petri.Code
	}{
		{"efe", [][2]int{{0, 1}, {1, 2}}, nil},
		{"efe", [][2]int{{0, 1}, {1, 2}, {2, 7}}, nil}, // an arc out of the graph
		{"efee", [][2]int{{0, 1}, {1, 2}}, []petri.Code{cepc.Isolated}},
		{"ee", [][2]int{{0, 1}}, []petri.Code{cepc.Alternation}},
		{"ef", [][2]int{{0, 1}}, []petri.Code{cepc.OpenFunction}},
		{"efxe", [][2]int{{0, 1}, {1, 2}, {2, 3}}, []petri.Code{cepc.IdleConnector}},
		{"efee", [][2]int{{0, 1}, {1, 2}, {1, 3}}, []petri.Code{cepc.SeveralArcs, cepc.SeveralEnds}},
		{"eexfe", [][2]int{{0, 2}, {1, 2}, {2, 3}, {3, 4}}, []petri.Code{cepc.SeveralStarts}},
	} {
		var g cepc.Graph
		for _, kind := range c.nodes {
			g.Nodes = append(g.Nodes, cepc.Node{Kind: kinds[kind]})
		}
		for _, a := range c.arcs {
			g.Arcs = append(g.Arcs, cepc.Arc{From: a[0], To: a[1]})
		}
		var got []petri.Code
		for _, f := range g.Syntax() {
			got = append(got, f.Code)
		}
		slices.Sort(got)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s %v: %v, want %v", c.nodes, c.arcs, got, c.want)
		}
	}
}
