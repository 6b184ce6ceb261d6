package layout

import (
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file places the nodes that a variant adds. Each serves a task: it stands in line
// before or after that, or in its place.

// detour is how far a bypass keeps from the task that it goes around.
const detour = 20

// A row is the new shapes on either side of a task, the nearest first.
type row struct {
	task          *Shape
	before, after []*Shape
	bypass        *Line   // between the nearest two, or nil
	detour        float64 // from the middle of the row to the bypass
}

func (s *Sheet) addNodes(variant *model.Process) {
	var rows []*row
	rowOf := map[*Shape]*row{}
	for v, n := range variant.Nodes {
		info := n.Info()
		task := s.byID[info.Serves]
		if info.Serves != "" && task == nil && s.lists(info.Serves) {
			s.Shapes = append(s.Shapes, &Shape{ID: n.ID, Node: v}) // without a size, like its task
		}
		if info.Serves == "" || task == nil {
			continue
		}
		shape := &Shape{ID: n.ID, Box: task.Box, Node: v}
		if n.Kind.IsConnector() {
			size := s.connectorSize(task)
			shape.Kind, shape.Box = Connector, around(task.Box.Centre(), size, size)
		}
		if n.Kind == model.Event {
			size := math.Round(0.72 * s.connectorSize(task))
			shape.Kind, shape.Box = Round, around(task.Box.Centre(), size, size)
		} else if n.Kind == model.Task && task.isFrame() {
			shape.Box = around(task.Box.Centre(), 2*s.Connector, 1.6*s.Connector)
		}
		if variant.Notation == model.BPMN && n.Kind != model.Task {
			shape.Caption = n.Label
		}
		if info.Beside == 0 {
			s.add(shape)
			continue
		}
		if rowOf[task] == nil {
			rowOf[task] = &row{task: task}
			rows = append(rows, rowOf[task])
		}
		if r := rowOf[task]; info.Beside < 0 {
			r.before = append(r.before, shape)
		} else {
			r.after = append(r.after, shape)
		}
	}
	bypasses := map[string]*Line{}
	for i, a := range variant.Arcs {
		from, to := &variant.Nodes[a.From], &variant.Nodes[a.To]
		if a.Info().Skips != "" {
			bypasses[a.Skips] = &Line{ID: a.ID, From: from.ID, To: to.ID, Caption: a.Label, Arc: i, isFlow: true}
		}
	}
	for _, r := range rows {
		r.bypass = bypasses[r.task.ID]
		s.addRow(r)
	}
}

// connectorSize returns the size of the connector nearest to a shape.
func (s *Sheet) connectorSize(beside *Shape) float64 {
	size, least := min(s.Connector, max(beside.Box.H, s.Connector/2)), math.Inf(1)
	for _, shape := range s.Shapes {
		if d := distance(shape.Box.Centre(), beside.Box.Centre()); shape.Kind == Connector && shape.Box.W > 0 && d < least {
			size, least = min(shape.Box.W, shape.Box.H), d
		}
	}
	return size
}

// heading returns the way in which the flows pass a task.
func (s *Sheet) heading(task *Shape) point {
	var way point
	for _, l := range s.Lines {
		course, sign := s.course(l), 1.0
		if !l.isFlow || len(course) < 2 || l.From != task.ID && l.To != task.ID {
			continue
		}
		a, b := course[0], course[1]
		if l.To == task.ID {
			a, b = course[len(course)-2], course[len(course)-1]
		}
		if l.Gone {
			sign = 0.1
		}
		way.X += sign * (b.X - a.X) / max(distance(a, b), 1)
		way.Y += sign * (b.Y - a.Y) / max(distance(a, b), 1)
	}
	return way
}

func (s *Sheet) addRow(r *row) {
	way := s.heading(r.task)
	along, across := way.X, way.Y
	if s.down {
		along, across = across, along
	}
	turned := math.Abs(across) > 1.5 && math.Abs(along) < 0.5
	if turned {
		along = across
	}
	if along < -0.5 {
		r.before, r.after = r.after, r.before
	}
	vertical := s.down != turned
	label := 0.0
	for _, shape := range slices.Concat(r.before, r.after) {
		w, h := sizeOf(shape.Caption)
		if vertical {
			shape.Box.W, shape.Box.H, h = shape.Box.H, shape.Box.W, w
		}
		if h > 0 {
			label = max(label, shape.Box.H/2+h+10)
		}
	}
	if vertical {
		s.flipped(func() { s.lineUp(r, label) })
	} else {
		s.lineUp(r, label)
	}
	if l := r.bypass; l != nil && l.Caption != "" {
		s.place(&l.Label, lineSpots(&Line{Caption: l.Caption, Points: l.Points[1:3]})[2:])
	}
}

// extent returns the box around a task, its riders and their labels.
func (s *Sheet) extent(task *Shape) box {
	extent := task.Box
	for _, rider := range s.riders(task) {
		extent = union(extent, rider.Box)
		if rider.Label.W > 0 && rider.Label.W <= 2*labelWidth && overlaps(rider.Label, grown(rider.Box, margin)) {
			extent = union(extent, rider.Label)
		}
	}
	for _, frame := range s.Shapes { // a cut outside a frame would move it rather than stretch it
		if frame.isFrame() && frame != task && !frame.Gone && encloses(frame.Box, task.Box) {
			extent = union(task.Box, intersection(extent, grown(frame.Box, -1)))
		}
	}
	return extent
}

// lineUp makes room left and right of a task, and puts a row there. label is how far from the
// middle of the row its labels reach.
func (s *Sheet) lineUp(r *row, label float64) {
	sides := map[int][]*Shape{-1: r.before, 1: r.after}
	gap := func(shape *Shape) float64 { return roundUp(max(15, min(shape.Box.W*0.6, 30))) }
	for _, side := range [...]int{-1, 1} {
		width := 0.0
		for _, shape := range sides[side] {
			width += gap(shape) + shape.Box.W
		}
		if width > 0 {
			s.clear(r.task, s.extent(r.task), side, width+gap(sides[side][0]))
		}
	}
	for _, side := range [...]int{-1, 1} {
		extent := s.extent(r.task)
		reach := extent.W / 2
		for _, shape := range sides[side] {
			reach += gap(shape) + shape.Box.W
			centre := point{X: extent.Centre().X + float64(side)*(reach-shape.Box.W/2), Y: r.task.Box.Centre().Y}
			shape.Box = around(centre, shape.Box.W, shape.Box.H)
		}
	}
	if r.bypass != nil {
		s.addDetour(r, label)
	}
	for _, shape := range slices.Concat(r.before, r.after) {
		shape.Box.Y = r.task.Box.Centre().Y - shape.Box.H/2
		s.add(shape)
	}
	if r.detour != 0 {
		s.addBypass(r)
	}
}

// addBypass draws the way around a task at once, so that later rows keep clear of it.
func (s *Sheet) addBypass(r *row) {
	l, y := r.bypass, r.task.Box.Centre().Y+r.detour
	port := func(id string) point {
		b := s.byID[id].Box
		return point{X: b.Centre().X, Y: b.Centre().Y + math.Copysign(b.H/2, r.detour)}
	}
	from, to := port(l.From), port(l.To)
	l.Points = []point{from, {X: from.X, Y: y}, {X: to.X, Y: y}, to}
	s.Lines = append(s.Lines, l)
}

// addDetour makes room above or below a task for its bypass, and on the other side for labels.
func (s *Sheet) addDetour(r *row, label float64) {
	ends := union(r.before[0].Box, r.after[0].Box)
	s.flipped(func() {
		area := func() box {
			b := s.extent(r.task)
			for _, shape := range [...]*Shape{r.before[0], r.after[0]} {
				b = union(b, around(r.task.Box.Centre(), shape.Box.H, 0))
			}
			b.Y, b.H = ends.X, ends.W
			return b
		}
		const width = detour + lineHeight + 10
		cost := func(side int) float64 { return s.lack(r.task, area(), side, width) + 60*s.traffic(r.task, side) }
		side := -1
		if cost(1)+20 < cost(-1) {
			side = 1
		}
		s.clear(r.task, area(), side, width)
		s.clear(r.task, area(), -side, max(0, label-r.task.Box.W/2))
		at := area().X - detour
		if side > 0 {
			at = right(area()) + detour
		}
		r.detour = at - r.task.Box.Centre().X
	})
}

// traffic counts the lines and riders at the left or right side of a task.
func (s *Sheet) traffic(task *Shape, side int) (count float64) {
	isThere := func(p point) bool { return float64(side)*(p.X-task.Box.Centre().X) > task.Box.W/2-2 }
	for _, rider := range s.riders(task) {
		if isThere(rider.Box.Centre()) {
			count += 2
		}
	}
	for _, l := range s.Lines {
		last := len(l.Points) - 1
		if !l.Gone && last > 0 && (l.From == task.ID && isThere(l.Points[0]) || l.To == task.ID && isThere(l.Points[last])) {
			count++
		}
	}
	return count
}
