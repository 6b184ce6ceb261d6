package net

// A PathKind says how a [Path] is put together.
type PathKind uint8

// The kinds of path.
const (
	Single PathKind = iota // one move of the original system
	Then                   // First, then Second
	Either                 // First or Second
	Repeat                 // First any number of times, then Second
)

// A Path says which original moves a reduced move stands for.
type Path struct {
	Kind          PathKind
	Move, Last    int // its first and last original move
	Size          int // how many it names, up to a million
	First, Second *Path
	shortest      int // the number of moves on its shortest run
}

// maxPathSize caps Size. Paths share their parts, so the true count could overflow.
const maxPathSize = 1_000_000

func join(kind PathKind, first, second *Path) *Path {
	p := &Path{
		Kind:     kind,
		Move:     first.Move,
		Last:     second.Last,
		Size:     min(first.Size+second.Size, maxPathSize),
		First:    first,
		Second:   second,
		shortest: second.shortest,
	}
	switch kind {
	case Then:
		p.shortest += first.shortest
	case Either:
		p.shortest = min(first.shortest, second.shortest)
	}
	return p
}

// run appends the shortest sequence of moves along the path.
func (p *Path) run(moves []int) []int {
	switch {
	case p.Kind == Single:
		return append(moves, p.Move)
	case p.Kind == Then:
		return p.Second.run(p.First.run(moves))
	case p.Kind == Either && p.First.shortest <= p.Second.shortest:
		return p.First.run(moves)
	}
	return p.Second.run(moves)
}

// Moves returns the original moves on any of the paths, each once.
func Moves(paths ...*Path) []int {
	var moves []int
	seen := map[*Path]bool{}
	var visit func(p *Path)
	visit = func(p *Path) {
		if seen[p] {
			return
		}
		seen[p] = true
		if p.Kind == Single {
			moves = append(moves, p.Move)
			return
		}
		visit(p.First)
		visit(p.Second)
	}
	for _, p := range paths {
		visit(p)
	}
	return moves
}
