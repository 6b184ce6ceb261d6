package layout

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file draws BPMN that has no diagram: each scope in layers, the innermost first, and
// then the lanes and pools around them. Lines are routed last.

const padding = 30 // inside a frame

type drafter struct {
	*model.Process
	shapes  []*Shape         // by node
	members map[scope][]int  // without boundary events
	riders  map[string][]int // by host
	index   map[string]int
	lines   []*Line
	linesIn map[scope][]*Line // by where they begin
	inside  map[*Shape][]*Shape
}

// A scope is a subprocess, or the top of a pool.
type scope struct {
	pool   int
	parent string
}

// Draft returns a diagram of some pools of a BPMN process, with all that they hold.
// If framed is set, each pool gets its participant's frame, and black boxes are drawn too.
func Draft(ctx context.Context, p *model.Process, pools []int, framed bool) *Sheet {
	d := newDrafter(p)
	s := &Sheet{Lines: d.lines, ctx: ctx}
	var frames []*Shape
	top, width := 80.0, 600.0
	for _, k := range pools {
		shapes, own := d.pool(k, framed)
		bounds := boundsOf(slices.Concat(shapes, own))
		d.move(slices.Concat(shapes, own), 150-bounds.X, top-bounds.Y)
		top, width = top+bounds.H+2*padding, max(width, bounds.W)
		frames = append(frames, own...)
		s.Shapes = d.unfold(s.Shapes, shapes)
	}
	for _, a := range p.Artefacts {
		if framed && a.Element == "participant" {
			frames = append(frames, &Shape{ID: a.ID, Kind: Pool, Box: box{X: 150, Y: top, H: 2 * padding}})
			top += 4 * padding
		}
	}
	for _, frame := range frames {
		frame.Box.W = 150 + width - frame.Box.X
	}
	s.Shapes = append(frames, s.Shapes...)
	s.connect()
	return s
}

// DraftInside returns a diagram of what a subprocess holds.
func DraftInside(ctx context.Context, p *model.Process, v int) *Sheet {
	d := newDrafter(p)
	s := &Sheet{Lines: d.lines, ctx: ctx}
	s.Shapes = d.unfold(nil, d.scope(scope{p.Nodes[v].Info().Pool, p.Nodes[v].ID}))
	s.connect()
	return s
}

// connect routes all the lines whose ends are on the sheet, and places the labels.
func (s *Sheet) connect() {
	s.index()
	s.Lines = slices.DeleteFunc(s.Lines, func(l *Line) bool { return l.ID == "" || s.byID[l.From] == nil || s.byID[l.To] == nil })
	for _, l := range s.Lines { // a boundary event sits on the side that its flow heads for
		rider := s.byID[l.From]
		if host := s.byID[rider.Host]; host != nil && s.byID[l.To].Box.Centre().Y < host.Box.Centre().Y {
			rider.Box.Y = host.Box.Y - rider.Box.H/2
		}
	}
	forget := s.assumeLabels()
	s.mend(nil)
	forget()
	s.label(s.Shapes)
}

func newDrafter(p *model.Process) *drafter {
	d := &drafter{Process: p, index: p.Index(), members: map[scope][]int{}, riders: map[string][]int{}}
	d.linesIn, d.inside = map[scope][]*Line{}, map[*Shape][]*Shape{}
	for v, n := range p.Nodes {
		info := n.Info()
		shape := &Shape{ID: n.ID, Box: box{W: 100, H: 80}}
		if n.Kind == model.Event {
			shape = &Shape{ID: n.ID, Kind: Round, Box: box{W: 36, H: 36}, Caption: n.Label}
		} else if n.Kind.IsConnector() {
			shape = &Shape{ID: n.ID, Kind: Connector, Box: box{W: 50, H: 50}, Caption: n.Label}
		}
		d.shapes = append(d.shapes, shape)
		if host, ok := d.index[info.Host]; ok && p.Nodes[host].Kind == model.Task {
			shape.Host = info.Host
			d.riders[info.Host] = append(d.riders[info.Host], v)
		} else {
			d.members[scope{info.Pool, info.Parent}] = append(d.members[scope{info.Pool, info.Parent}], v)
		}
	}
	for _, a := range p.Arcs {
		from, to := p.Nodes[a.From].ID, p.Nodes[a.To].ID
		d.lines = append(d.lines, &Line{ID: a.Info().ID, From: from, To: to, Caption: a.Info().Label, isFlow: true, stale: true})
	}
	for _, m := range p.Messages {
		d.lines = append(d.lines, &Line{ID: m.ID, From: m.From, To: m.To, Caption: m.Label, stale: true})
	}
	for _, a := range p.Artefacts {
		if a.From != "" {
			d.lines = append(d.lines, &Line{ID: a.ID, From: a.From, To: a.To, stale: true})
		}
	}
	for _, l := range d.lines {
		if v, ok := d.index[l.From]; ok {
			in := scope{p.Nodes[v].Info().Pool, p.Nodes[v].Info().Parent}
			d.linesIn[in] = append(d.linesIn[in], l)
		}
	}
	return d
}

func boundsOf(shapes []*Shape) box {
	bounds := shapes[0].Box
	for _, shape := range shapes {
		bounds = union(bounds, shape.Box)
	}
	return bounds
}

// move moves shapes with all that they hold.
func (d *drafter) move(shapes []*Shape, dx, dy float64) {
	for _, shape := range d.unfold(nil, shapes) {
		shape.Box.X = math.Round(shape.Box.X + dx)
		shape.Box.Y = math.Round(shape.Box.Y + dy)
	}
}

// unfold appends shapes to a list, each followed by all that it holds.
func (d *drafter) unfold(all, shapes []*Shape) []*Shape {
	for _, shape := range shapes {
		all = d.unfold(append(all, shape), d.inside[shape])
	}
	return all
}

// room returns the space that a shape needs, with its label and its boundary events.
func (d *drafter) room(shape *Shape) box {
	w, h := sizeOf(shape.Caption)
	room := around(shape.Box.Centre(), max(shape.Box.W, w-20)+10, shape.Box.H+2*h)
	if riders := len(d.riders[shape.ID]); riders > 0 {
		room.H += 2 * float64(40+10*riders)
		room.Y -= float64(40 + 10*riders)
	}
	return room
}

// fill gives a node its size, its contents and its boundary events, with its corner at the origin.
func (d *drafter) fill(v int) {
	shape, riders := d.shapes[v], d.riders[d.Nodes[v].ID]
	if contents := d.scope(scope{d.Nodes[v].Info().Pool, shape.ID}); contents != nil {
		bounds := d.roomOf(contents)
		d.move(contents, padding-bounds.X, 1.5*padding-bounds.Y)
		shape.Kind, d.inside[shape] = Subprocess, contents
		shape.Box = box{W: roundUp(bounds.W + 2*padding), H: 2 * roundUp(bounds.H/2+1.25*padding)}
	}
	shape.Box.W = max(shape.Box.W, 50*float64(len(riders)))
	for k, rider := range riders {
		d.shapes[rider].Box = around(point{X: shape.Box.W - 25 - 50*float64(k), Y: shape.Box.H}, 36, 36)
		d.inside[shape] = append(d.inside[shape], d.shapes[rider])
	}
}

func (d *drafter) roomOf(shapes []*Shape) box {
	bounds := d.room(shapes[0])
	for _, shape := range shapes {
		bounds = union(bounds, d.room(shape))
	}
	return bounds
}

// scope lays out the members of a scope. Its event subprocesses, data and notes go below them.
func (d *drafter) scope(in scope) []*Shape {
	if d.members[in] == nil {
		return nil
	}
	var shapes, handlers []*Shape
	var sizes [][2]float64
	vertex := map[string]int{}
	for _, v := range d.members[in] {
		d.fill(v)
		shape := d.shapes[v]
		if d.Nodes[v].Info().Form == model.EventSubprocess {
			handlers = append(handlers, shape)
			continue
		}
		vertex[shape.ID] = len(shapes)
		for _, rider := range d.riders[shape.ID] {
			vertex[d.Nodes[rider].ID] = len(shapes)
		}
		room := d.room(shape)
		shapes, sizes = append(shapes, shape), append(sizes, [2]float64{room.W, room.H})
	}
	var edges [][2]int
	for _, l := range d.linesIn[in] {
		from, hasFrom := vertex[l.From]
		to, hasTo := vertex[l.To]
		if hasFrom && hasTo && from != to {
			edges = append(edges, [2]int{from, to})
		}
	}
	if shapes != nil {
		centres, _ := Layers(sizes, edges)
		for k, shape := range shapes {
			d.move(shapes[k:k+1], centres[k].X-shape.Box.W/2, math.Round(centres[k].Y)-shape.Box.H/2)
		}
	}
	return d.shelve(d.shelve(shapes, d.artefacts(in)), handlers)
}

// artefacts returns the data and notes of a scope, each below the first node that it is tied to.
func (d *drafter) artefacts(in scope) []*Shape {
	sizes := map[string]box{
		"dataObjectReference": {W: 36, H: 50},
		"dataStoreReference":  {W: 50, H: 50},
		"textAnnotation":      {W: 100, H: 30},
		"group":               {W: 100, H: 60}, // what it enclosed is not known without a diagram
	}
	var shapes []*Shape
	for _, a := range d.Artefacts {
		within := a.Within == cmp.Or(in.parent, d.Pools[in.pool].ID) || a.Within == "" && in == scope{}
		if sizes[a.Element].W == 0 || !within || a.ID == "" {
			continue
		}
		shape := &Shape{ID: a.ID, Box: sizes[a.Element], Caption: a.Label}
		if a.Element == "textAnnotation" {
			_, h := sizeOf(a.Label)
			columns := math.Ceil(math.Sqrt(h / 60))
			shape.Box.W *= max(columns, 1)
			shape.Box.H, shape.Caption = max(shape.Box.H, roundUp(h/max(columns, 1)+lineHeight)), ""
		}
		for _, l := range slices.Backward(d.lines) {
			for _, ends := range [...][2]string{{l.From, l.To}, {l.To, l.From}} {
				if v, ok := d.index[ends[1]]; ok && ends[0] == a.ID {
					shape.Box.X = d.shapes[v].Box.Centre().X - shape.Box.W/2
				}
			}
		}
		shapes = append(shapes, shape)
	}
	return shapes
}

// shelve puts more shapes in a row below some others.
func (d *drafter) shelve(shapes, more []*Shape) []*Shape {
	var bounds box
	if shapes != nil {
		bounds = d.roomOf(shapes)
	}
	slices.SortStableFunc(more, func(a, b *Shape) int { return cmp.Compare(a.Box.X, b.Box.X) })
	free := bounds.X
	for k, shape := range more {
		d.move(more[k:k+1], max(0, free-d.room(shape).X), bottom(bounds)+padding-shape.Box.Y)
		free = right(d.room(shape)) + padding
	}
	return append(shapes, more...)
}

// pool lays out a pool, and returns its top shapes and its frames.
func (d *drafter) pool(k int, framed bool) (shapes, frames []*Shape) {
	pool := &d.Pools[k]
	shapes = d.scope(scope{pool: k})
	bounds := grown(d.roomOf(shapes), padding)
	if pool.Lanes != nil {
		frames = d.lanes(pool.Lanes, shapes, bounds)
		bounds = boundsOf(frames)
	}
	if framed && pool.Participants != nil {
		bounds.X, bounds.W = bounds.X-header, bounds.W+header
		frames = slices.Insert(frames, 0, &Shape{ID: pool.Participants[0], Kind: Pool, Box: bounds})
	}
	return shapes, frames
}

// lanes sorts shapes into lanes, which lie one below the other. A shape that no lane lists
// goes with the one before it.
func (d *drafter) lanes(lanes []model.Lane, shapes []*Shape, bounds box) []*Shape {
	laneOf, depth, deepest := map[string]int{}, make([]int, len(lanes)), 0
	holdsLanes := func(k int) bool { return k+1 < len(lanes) && depth[k+1] > depth[k] }
	for k, lane := range lanes {
		depth[k], deepest = lane.Depth, max(deepest, lane.Depth)
		for _, id := range lane.Nodes {
			laneOf[id] = k
		}
	}
	contents, last := make([][]*Shape, len(lanes)), 0
	for _, shape := range shapes {
		if k, listed := laneOf[shape.ID]; listed {
			last = k
		}
		for holdsLanes(last) {
			last++
		}
		contents[last] = append(contents[last], shape)
	}
	var frames []*Shape
	top := 0.0
	for k, lane := range lanes {
		indent := header * float64(deepest+1-lane.Depth)
		frames = append(frames, &Shape{ID: lane.ID, Kind: Lane, Box: box{X: bounds.X - indent, Y: top, W: bounds.W + indent}})
		if !holdsLanes(k) {
			top += d.pack(contents[k], top)
		}
		for above, level := k, lane.Depth; above >= 0; above-- {
			if depth[above] == level {
				frames[above].Box.H = top - frames[above].Box.Y
				level--
			}
		}
	}
	return frames
}

// pack moves shapes into a band that begins at top, with no empty rows, and returns its height.
func (d *drafter) pack(shapes []*Shape, top float64) float64 {
	slices.SortStableFunc(shapes, func(a, b *Shape) int { return cmp.Compare(d.room(a).Y, d.room(b).Y) })
	reach, by := top, math.Inf(1)
	for k, shape := range shapes {
		by = math.Round(min(by, reach+padding-d.room(shape).Y))
		d.move(shapes[k:k+1], 0, by)
		reach = max(reach, bottom(d.room(shape)))
	}
	return max(roundUp(reach+padding-top), 4*padding)
}
