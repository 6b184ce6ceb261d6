// Package picture finds what is wrong with the diagrams of a BPMN or EPML file, by trying
// every pair of things. It has its own reader, and shares no code with package layout.
package picture

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"slices"
	"strings"
)

const nodeNames = `.*[tT]ask|.*Event|.*Gateway|.*[sS]ubProcess|transaction|callActivity`

var (
	anything  = named(`.*`)
	node      = named(nodeNames)
	solid     = named(nodeNames + `|data.*Reference|textAnnotation`)
	drawable  = named(nodeNames + `|sequenceFlow|messageFlow`)
	bounds    = named(`Bounds|position`)
	waypoints = named(`waypoint|position`)
)

// Editors round their coordinates, so a few pixels are forgiven.
const (
	overlapSlack = 1 // by which two shapes may overlap
	frameSlack   = 2 // by which a node may stick out of its frame
	grazeSlack   = 2 // by which a line may cut into a shape
	endSlack     = 4 // by which a line may miss its ends

	stride = 2 // the pixels from one point that is tried on a line to the next
)

type point struct{ x, y float64 }

type shape struct {
	id         string
	x, y, w, h float64
	related    []string // shapes that it may overlap: its host, and the subprocesses around it
}

func (s shape) holds(p point, slack float64) bool {
	return s.x-slack < p.x && p.x < s.x+s.w+slack && s.y-slack < p.y && p.y < s.y+s.h+slack
}

func (s shape) centre() point { return point{s.x + s.w/2, s.y + s.h/2} }

func (s shape) overlaps(other shape) bool {
	width := min(s.x+s.w, other.x+other.w) - max(s.x, other.x)
	height := min(s.y+s.h, other.y+other.h) - max(s.y, other.y)
	return width > overlapSlack && height > overlapSlack
}

type line struct {
	id, from, to string
	points       []point
}

type sheet struct {
	shapes []shape // that nothing else may touch
	lines  []line
	boxes  map[string]shape
}

func (s *sheet) addShape(id string, e *element, isSolid bool, related ...string) {
	found := e.all(bounds)
	if found == nil {
		return
	}
	b := found[0]
	if b.number("width") > 0 {
		s.boxes[id] = shape{id, b.number("x"), b.number("y"), b.number("width"), b.number("height"), related}
		if isSolid {
			s.shapes = append(s.shapes, s.boxes[id])
		}
	}
}

func (s *sheet) addLine(id, from, to string, e *element) {
	l := line{id: id, from: from, to: to}
	for _, at := range e.all(waypoints) {
		l.points = append(l.points, point{at.number("x"), at.number("y")})
	}
	s.lines = append(s.lines, l)
}

// Flaws lists overlaps, flows that are loose or run through a node, and in BPMN also what is
// not drawn or lies outside its frame.
func Flaws(file []byte) ([]string, error) {
	root := new(element)
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(file, []byte("?"))))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if err := decoder.Decode(root); err != nil {
		return nil, err
	}
	if root.XMLName.Local == "epml" {
		return flawsOfEPCs(root), nil
	}
	return flawsOfBPMN(root), nil
}

func flawsOfEPCs(root *element) (flaws []string) {
	for _, epc := range root.all(named("epc")) {
		s := sheet{boxes: map[string]shape{}}
		for _, e := range epc.Children {
			if flow := e.all(named("flow")); flow != nil {
				s.addLine(e.attr("id"), flow[0].attr("source"), flow[0].attr("target"), e)
			} else if e.XMLName.Local != "arc" && e.XMLName.Local != "relation" {
				s.addShape(e.attr("id"), e, true)
			}
		}
		flaws = append(flaws, s.flaws()...)
	}
	return flaws
}

func flawsOfBPMN(root *element) (flaws []string) {
	byID, drawn := map[string]*element{}, map[*element]bool{}
	for _, e := range slices.Backward(root.all(anything)) {
		byID[e.attr("id")] = e
	}
	callers := map[string][]string{} // an expanded call activity shows the process that it calls
	for _, e := range root.all(named("callActivity")) {
		callers[e.ref("calledElement")] = append(callers[e.ref("calledElement")], e.attr("id"))
	}
	for _, plane := range root.all(named("BPMNPlane")) {
		s := sheet{boxes: map[string]shape{}}
		for _, c := range plane.Children {
			id := c.ref("bpmnElement")
			e := byID[id]
			if e == nil || id == "" {
				flaws = append(flaws, "a shape or edge shows nothing: "+id)
				continue
			}
			drawn[e], drawn[e.parent] = true, true
			related := []string{e.ref("attachedToRef")}
			for outer := e.parent; outer != nil; outer = outer.parent {
				related = append(related, outer.attr("id"))
				related = append(related, callers[outer.attr("id")]...)
			}
			if c.XMLName.Local == "BPMNShape" {
				s.addShape(id, c, solid.MatchString(e.XMLName.Local), related...)
			} else if strings.HasSuffix(e.XMLName.Local, "Flow") {
				s.addLine(id, e.ref("sourceRef"), e.ref("targetRef"), c)
			}
		}
		flaws = slices.Concat(flaws, s.flaws(), s.strays(root))
	}
	for _, e := range root.all(drawable) {
		isDrawn := func(c *element) bool { return drawn[c] }
		inSubprocess := node.MatchString(e.parent.XMLName.Local)
		inFoldedSubprocess := inSubprocess && !slices.ContainsFunc(e.parent.Children, isDrawn)
		hasEnds := drawn[byID[e.ref("sourceRef")]] && drawn[byID[e.ref("targetRef")]]
		lacksEnd := e.attr("sourceRef") != "" && !hasEnds
		if !drawn[e] && !lacksEnd && !inFoldedSubprocess && e.XMLName.Space == root.XMLName.Space {
			flaws = append(flaws, e.attr("id")+" is not drawn")
		}
	}
	return flaws
}

// strays names the nodes that have left their subprocess, pool or lane.
func (s *sheet) strays(root *element) (flaws []string) {
	frames := map[string][]string{} // by node or process
	for _, participant := range root.all(named("participant")) {
		process := participant.ref("processRef")
		frames[process] = append(frames[process], participant.attr("id"))
	}
	for _, ref := range root.all(named("flowNodeRef")) {
		id := strings.TrimSpace(ref.Text)
		frames[id] = append(frames[id], ref.parent.attr("id"))
	}
	for _, e := range root.all(node) {
		id, parent := e.attr("id"), e.parent.attr("id")
		n, shown := s.boxes[id]
		for _, frame := range slices.Concat(frames[id], frames[parent], []string{parent}) {
			f, framed := s.boxes[frame]
			inside := f.holds(point{n.x, n.y}, frameSlack) && f.holds(point{n.x + n.w, n.y + n.h}, frameSlack)
			if shown && framed && e.attr("attachedToRef") == "" && !inside {
				flaws = append(flaws, id+" lies outside "+frame)
			}
		}
		host, hosted := s.boxes[e.ref("attachedToRef")]
		if shown && hosted && !onOutline(host, n.centre(), n.w/2) {
			flaws = append(flaws, id+" has left its activity")
		}
	}
	return flaws
}

func onOutline(s shape, p point, slack float64) bool { return s.holds(p, slack) && !s.holds(p, -slack) }

func (s *sheet) flaws() (flaws []string) {
	for i, a := range s.shapes {
		for _, b := range s.shapes[:i] {
			if a.overlaps(b) && !slices.Contains(a.related, b.id) && !slices.Contains(b.related, a.id) {
				flaws = append(flaws, min(a.id, b.id)+" overlaps "+max(a.id, b.id))
			}
		}
	}
	for _, l := range s.lines {
		from, hasFrom := s.boxes[l.from]
		to, hasTo := s.boxes[l.to]
		if !hasFrom || !hasTo {
			continue
		}
		if len(l.points) < 2 { // the editor draws it straight
			l.points = []point{from.centre(), to.centre()}
		}
		if !from.holds(l.points[0], endSlack) || !to.holds(l.points[len(l.points)-1], endSlack) {
			flaws = append(flaws, l.id+" is loose")
		}
		for _, n := range s.shapes {
			aroundSource := from.related[min(1, len(from.related)):] // without its host
			surrounds := slices.Contains(aroundSource, n.id) || slices.Contains(to.related, n.id)
			if n.id != l.from && n.id != l.to && !surrounds && l.enters(n) {
				flaws = append(flaws, l.id+" runs through "+n.id)
			}
		}
	}
	return flaws
}

// enters walks along the line, and reports whether a step lands in a shape.
func (l line) enters(n shape) bool {
	for k := 1; k < len(l.points); k++ {
		a, b := l.points[k-1], l.points[k]
		if max(a.x, b.x) < n.x || min(a.x, b.x) > n.x+n.w || max(a.y, b.y) < n.y || min(a.y, b.y) > n.y+n.h {
			continue
		}
		step := stride / (1 + math.Hypot(b.x-a.x, b.y-a.y))
		for t := 0.0; t <= 1; t += step {
			if n.holds(point{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)}, -grazeSlack) {
				return true
			}
		}
	}
	return false
}
