package connector

import "context"

// SearchesAgree reports whether a sweep, and if each is set a search of each variant, find the
// same well-formed variants as the search of all markings; and whether the sweep came to an end.
func (g *Graph) SearchesAgree(ctx context.Context, wellFormed formula, each bool) (agree, decided bool) {
	s := g.reduce(nil).newSets(ctx)
	swept, decided := s.sweep(len(g.Nodes))
	s.hold(swept)
	all := s.searchAll()
	care := s.m.And(s.d.Node(wellFormed), s.d.Node(s.b.And(s.matched...)))
	agree = !decided || s.m.And(all, care) == s.m.And(swept, care)
	if each {
		one, ok := s.searchEach(ctx)
		agree = agree && (!ok || s.m.And(all, care) == s.m.And(one, care))
	}
	return agree, decided && s.failure() == nil
}
