package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A layered drawing (Sugiyama): vertices stand in layers along the flow, and an
// edge that spans layers gets a bend vertex in each. "Along" is the direction of
// the flow and "across" is at right angles to it.

// Layers lays out a graph, given each vertex's size along and across the flow. It returns the
// centres of the vertices and the points of the edges, with X along the flow and Y across.
func Layers(sizes [][2]float64, edges [][2]int) (centres []model.Point, paths [][]model.Point) {
	l := newLayered(sizes, edges)
	found, top := l.finish(), 0.0
	for _, x := range l.vertices {
		top = min(top, x.across-x.width/2-20)
	}
	at := func(along, across float64) point { return point{X: math.Round(along), Y: across - math.Round(top)} }
	for _, x := range l.vertices[:len(sizes)] {
		centres = append(centres, at(x.centre, x.across))
	}
	paths = make([][]point, len(found))
	for i, path := range found {
		for _, p := range path {
			paths[i] = append(paths[i], at(p[0], p[1]))
		}
	}
	return centres, paths
}

type vertex struct {
	layer, index   int
	length, width  float64 // along and across
	bend           bool
	turn           bool // where a loop turns around; it only guides the order
	before, after  []int
	across, centre float64
}

type layered struct {
	vertices []vertex
	layers   [][]int
	routes   [][]int // by edge: the vertices that it passes, ends included
	loops    []bool
}

func newLayered(sizes [][2]float64, edges [][2]int) *layered {
	n := len(sizes)
	next := graph.Build(n, len(edges), func(i int) (int, int) { return edges[i][0], edges[i][1] })
	pred := next.Reverse()
	var roots []int
	for v := range n {
		if len(pred[v]) == 0 {
			roots = append(roots, v)
		}
	}
	finish := next.Finish(roots)
	l := &layered{vertices: make([]vertex, n)}
	order := graph.Sorted(finish)
	for _, v := range slices.Backward(order) {
		x := &l.vertices[v]
		x.length, x.width, x.layer = sizes[v][0], sizes[v][1], max(x.layer, 1)
		for _, w := range next[v] {
			if finish[w] < finish[v] {
				l.vertices[w].layer = max(l.vertices[w].layer, x.layer+1)
			}
		}
	}
	for _, v := range order { // a late start moves up to what it feeds
		latest := math.MaxInt
		for _, w := range next[v] {
			if finish[w] < finish[v] {
				latest = min(latest, l.vertices[w].layer-1)
			}
		}
		if latest != math.MaxInt && len(next[v]) == 1 && len(pred[v]) <= 1 && l.fedByStartOnly(pred, next, v) {
			l.vertices[v].layer = latest
		}
	}
	span := func(e [2]int) int {
		return max(l.vertices[e[0]].layer, l.vertices[e[1]].layer) - min(l.vertices[e[0]].layer, l.vertices[e[1]].layer)
	}
	bends := 0
	for _, e := range edges {
		bends += span(e)
	}
	var overhead []int
	for i, e := range edges {
		loop := finish[e[1]] >= finish[e[0]]
		if bends > maxBends+2*len(edges) && span(e) > maxSpan {
			overhead = append(overhead, i)
			l.routes, l.loops = append(l.routes, e[:]), append(l.loops, loop)
		} else {
			l.addEdge(e[0], e[1], loop)
		}
	}
	l.arrange()
	l.place()
	l.addOverhead(overhead)
	return l
}

// Blocks inside blocks need bends in the square of their number. Past maxBends, an edge that
// spans more than maxSpan layers runs above the drawing instead.
const (
	maxBends = 5000
	maxSpan  = 8
	edgeGap  = 14
)

// addOverhead routes edges above all the vertices. One that begins inside another runs below it.
func (l *layered) addOverhead(edges []int) {
	ends := func(e int) (first, last int) {
		from, to := l.vertices[l.routes[e][0]].layer, l.vertices[l.routes[e][1]].layer
		return min(from, to), max(from, to)
	}
	slices.SortStableFunc(edges, func(a, b int) int {
		firstA, lastA := ends(a)
		firstB, lastB := ends(b)
		return cmp.Or(firstA-firstB, lastB-lastA)
	})
	var open []int // the last layers of the edges above
	depths, deepest := make([]int, len(edges)), 0
	for k, e := range edges {
		first, last := ends(e)
		for len(open) > 0 && open[len(open)-1] < first-1 {
			open = open[:len(open)-1]
		}
		depths[k], open = len(open), append(open, last)
		deepest = max(deepest, len(open))
	}
	top := 0.0
	for _, x := range l.vertices {
		top = min(top, math.Floor(x.across-x.width/2))
	}
	for k, e := range edges {
		from, to, inward := l.routes[e][0], l.routes[e][1], 1
		if l.loops[e] {
			inward = 0
		}
		across := top - edgeGap*float64(1+deepest-depths[k])
		leaves := l.add(vertex{layer: l.vertices[from].layer + inward, bend: true, across: across})
		arrives := l.add(vertex{layer: l.vertices[to].layer - inward, bend: true, across: across})
		l.routes[e] = []int{from, leaves, arrives, to}
	}
}

// fedByStartOnly reports whether v lies on a short plain path from a start.
func (l *layered) fedByStartOnly(pred, next graph.Lists, v int) bool {
	for range 16 {
		if len(pred[v]) != 1 {
			return len(pred[v]) == 0
		}
		if v = pred[v][0]; len(next[v]) != 1 {
			break
		}
	}
	return false
}

func (l *layered) link(u, v int) {
	l.vertices[u].after, l.vertices[v].before = append(l.vertices[u].after, v), append(l.vertices[v].before, u)
}

func (l *layered) add(x vertex) int {
	l.vertices = append(l.vertices, x)
	return len(l.vertices) - 1
}

// addEdge routes an edge. A loop leaves forwards, turns, passes back beside both
// its ends and turns again, so that it enters from the usual side.
func (l *layered) addEdge(from, to int, loop bool) {
	route := []int{from}
	first, last := l.vertices[from].layer, l.vertices[to].layer
	if loop {
		previous := l.add(vertex{layer: first + 1, bend: true, turn: true})
		l.link(from, previous)
		for layer := first; layer >= last; layer-- {
			bend := l.add(vertex{layer: layer, bend: true})
			l.link(bend, previous)
			route, previous = append(route, bend), bend
		}
		if last <= first {
			turn := l.add(vertex{layer: last - 1, bend: true, turn: true})
			l.link(turn, to)
			l.link(turn, previous)
		}
	} else {
		for layer := first + 1; layer < last; layer++ {
			route = append(route, l.add(vertex{layer: layer, bend: true}))
			l.link(route[len(route)-2], route[len(route)-1])
		}
		l.link(route[len(route)-1], to)
	}
	l.routes, l.loops = append(l.routes, append(route, to)), append(l.loops, loop)
}

// arrange orders each layer so that few edges cross: depth first to begin with,
// then by the mean position of neighbours, keeping the best order seen.
func (l *layered) arrange() {
	seen := make([]bool, len(l.vertices))
	var visit func(v int)
	visit = func(v int) {
		if x := &l.vertices[v]; !seen[v] {
			for seen[v] = true; len(l.layers) <= x.layer+1; {
				l.layers = append(l.layers, nil)
			}
			x.index, l.layers[x.layer] = len(l.layers[x.layer]), append(l.layers[x.layer], v)
			for _, w := range x.after {
				visit(w)
			}
		}
	}
	for _, starts := range [2]bool{true, false} {
		for v := range l.vertices {
			if !starts || len(l.vertices[v].before) == 0 && !l.vertices[v].turn {
				visit(v)
			}
		}
	}
	snapshot := func() [][]int {
		layers := make([][]int, len(l.layers))
		for i, layer := range l.layers {
			layers[i] = slices.Clone(layer)
		}
		return layers
	}
	best, fewest := snapshot(), l.crossings()
	for sweep := 0; sweep < 16 && fewest > 0; sweep++ {
		for i := range l.layers {
			if sweep%2 == 0 {
				l.sortLayer(l.layers[i], func(x *vertex) []int { return x.before })
			} else {
				l.sortLayer(l.layers[len(l.layers)-1-i], func(x *vertex) []int { return x.after })
			}
		}
		if count := l.crossings(); count < fewest {
			best, fewest = snapshot(), count
		}
	}
	isTurn := func(v int) bool { return l.vertices[v].turn }
	for i, layer := range best {
		l.layers[i] = slices.DeleteFunc(layer, isTurn)
		for index, v := range l.layers[i] {
			x := &l.vertices[v]
			x.index, x.before, x.after = index, slices.DeleteFunc(x.before, isTurn), slices.DeleteFunc(x.after, isTurn)
		}
	}
}

func (l *layered) sortLayer(layer []int, neighbours func(*vertex) []int) {
	var movable, slots []int
	for slot, v := range layer {
		x := &l.vertices[v]
		if x.centre = 0; len(neighbours(x)) > 0 {
			movable, slots = append(movable, v), append(slots, slot)
		}
		for _, w := range neighbours(x) {
			x.centre += float64(l.vertices[w].index) / float64(len(neighbours(x)))
		}
	}
	slices.SortStableFunc(movable, func(v, w int) int { return cmp.Compare(l.vertices[v].centre, l.vertices[w].centre) })
	for k, v := range movable {
		layer[slots[k]], l.vertices[v].index = v, slots[k]
	}
}

func (l *layered) crossings() int {
	count := 0
	for _, layer := range l.layers {
		var ends []int // of the edges so far, sorted
		for _, v := range layer {
			for _, w := range l.vertices[v].after {
				at, _ := slices.BinarySearch(ends, l.vertices[w].index+1)
				count += len(ends) - at
			}
			for _, w := range l.vertices[v].after {
				at, _ := slices.BinarySearch(ends, l.vertices[w].index+1)
				ends = slices.Insert(ends, at, l.vertices[w].index)
			}
		}
	}
	return count
}

// place sets the position of each vertex across the flow. It lines vertices up
// with a median neighbour in each of four directions, and takes the middle of the
// four results (Brandes and Köpf).
func (l *layered) place() {
	var results [4][]float64
	var low, high [4]float64
	narrowest := 0
	for k := range results {
		results[k] = l.align(k&1 == 1, k&2 == 2)
		if low[k], high[k] = slices.Min(results[k]), slices.Max(results[k]); high[k]-low[k] < high[narrowest]-low[narrowest] {
			narrowest = k
		}
	}
	for v := range l.vertices {
		var at [4]float64
		for k := range at {
			if at[k] = results[k][v] + low[narrowest] - low[k]; k&2 == 2 {
				at[k] = results[k][v] + high[narrowest] - high[k]
			}
		}
		slices.Sort(at[:])
		l.vertices[v].across = math.Round((at[1] + at[2]) / 2)
	}
}

func (l *layered) align(upstream, mirrored bool) []float64 {
	index := func(v int) int {
		if x := &l.vertices[v]; mirrored {
			return len(l.layers[x.layer]) - 1 - x.index
		}
		return l.vertices[v].index
	}
	blocks := graph.NewSets(len(l.vertices))
	var apart [][2]int
	for _, layer := range l.layers {
		if layer = slices.Clone(layer); mirrored {
			slices.Reverse(layer)
		}
		neighbours := func(v int) []int {
			list := l.vertices[v].before
			if upstream {
				list = l.vertices[v].after
			}
			return slices.SortedFunc(slices.Values(list), func(a, b int) int { return index(a) - index(b) })
		}
		// Long edges stay straight: nothing is lined up across them.
		straight := func(v int) bool {
			list := neighbours(v)
			return l.vertices[v].bend && len(list) == 1 && l.vertices[list[0]].bend
		}
		limit := make([]int, len(layer)+1)
		limit[len(layer)] = math.MaxInt
		for i, v := range slices.Backward(layer) {
			if limit[i] = limit[i+1]; straight(v) {
				limit[i] = index(neighbours(v)[0])
			}
		}
		taken := -1
		for i, v := range layer {
			if i > 0 {
				apart = append(apart, [2]int{layer[i-1], v})
			}
			list := neighbours(v)
			for k := (len(list) - 1) / 2; len(list) > 0 && k <= len(list)/2; k++ {
				if at := index(list[k]); at > taken && (at < limit[i+1] || straight(v)) {
					blocks.Join(v, list[k])
					taken = at
					break
				}
			}
		}
	}
	return l.compact(blocks, apart, mirrored)
}

// compact pushes blocks together as far as the pairs that must stay apart allow.
func (l *layered) compact(blocks graph.Sets, apart [][2]int, mirrored bool) []float64 {
	n := len(l.vertices)
	pairs := graph.Build(n, len(apart), func(i int) (int, int) { return blocks.Find(apart[i][0]), i })
	next := graph.Build(n, len(apart), func(i int) (int, int) { return blocks.Find(apart[i][0]), blocks.Find(apart[i][1]) })
	gap := func(i int) float64 {
		a, b := &l.vertices[apart[i][0]], &l.vertices[apart[i][1]]
		if a.bend && b.bend {
			return edgeGap
		}
		return (a.width+b.width)/2 + 22
	}
	order, at := graph.Sorted(next.Finish(nil)), make([]float64, n)
	for _, block := range slices.Backward(order) {
		for k, other := range next[block] {
			at[other] = max(at[other], at[block]+gap(pairs[block][k]))
		}
	}
	for _, block := range order {
		for k, other := range next[block] {
			if room := at[other] - gap(pairs[block][k]); k == 0 || room < at[block] {
				at[block] = room
			}
		}
	}
	result := make([]float64, n)
	for v := range result {
		if result[v] = at[blocks.Find(v)]; mirrored {
			result[v] = -result[v]
		}
	}
	return result
}
