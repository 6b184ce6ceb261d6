package cepc

import (
	"context"

	"github.com/whittle-bpm/whittle/internal/engine/connector"
	"github.com/whittle-bpm/whittle/petri"
)

// ErrNoNet reports a graph whose behaviour no plain net has.
var ErrNoNet = connector.ErrNoNet

// InducedNet returns the free-choice net that the graph induces (Definitions 14
// and 15 of van der Aalst et al.), and for each of its nodes the event or function
// that it stands for, or -1. Events become places and functions transitions. With
// several start nodes, a new source leads to each way in which a case may begin.
func (g *Graph) InducedNet(ctx context.Context, o Options) (net *petri.Net, origin []int, err error) {
	if err := g.valid(); err != nil {
		return nil, nil, err
	}
	induced, origin, err := g.inner(o).InducedNet(ctx)
	if err != nil {
		return nil, nil, err
	}
	net = new(petri.Net)
	for _, place := range induced.IsPlace {
		net.Nodes = append(net.Nodes, petri.Node{Place: place})
	}
	for _, a := range induced.Arcs {
		net.Arcs = append(net.Arcs, petri.Arc{From: a.From, To: a.To})
	}
	return net, origin, nil
}
