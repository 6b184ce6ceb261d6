package connector

import "context"

// SweepAgrees reports whether a sweep finds the same variants as the search of all
// markings, and whether both came to an end.
func (g *Graph) SweepAgrees(ctx context.Context) (agrees, decided bool) {
	s := g.reduce(nil).newSets(ctx)
	swept, ok := s.sweep()
	s.hold(swept)
	return s.searchAll() == swept, ok && s.failure() == nil
}
