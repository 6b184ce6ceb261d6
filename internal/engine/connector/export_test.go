package connector

import "context"

// SweepAgrees reports whether a sweep finds the same well-formed variants as the search of all
// markings, and whether both came to an end.
func (g *Graph) SweepAgrees(ctx context.Context, wellFormed formula) (agrees, decided bool) {
	s := g.reduce(nil).newSets(ctx)
	swept, ok := s.sweep()
	s.hold(swept)
	all := s.searchAll()
	care := s.d.Node(wellFormed)
	return s.m.And(all, care) == s.m.And(swept, care), ok && s.failure() == nil
}
