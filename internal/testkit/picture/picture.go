// Package picture finds what is wrong with the diagrams of a BPMN or EPML file, by trying
// every pair of things. It has its own reader, and shares no code with package layout.
package picture

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []*element `xml:",any"`
	parent   *element
}

func (e *element) attr(name string) string {
	for _, a := range e.Attrs {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// ref returns a reference without its prefix.
func (e *element) ref(name string) string { return e.attr(name)[strings.Index(e.attr(name), ":")+1:] }

func (e *element) number(name string) float64 {
	x, _ := strconv.ParseFloat(e.attr(name), 64)
	return x
}

// all returns the elements below e, and e itself, whose names match.
func (e *element) all(name *regexp.Regexp) (found []*element) {
	if name.MatchString(e.XMLName.Local) {
		found = append(found, e)
	}
	for _, c := range e.Children {
		c.parent = e
		found = append(found, c.all(name)...)
	}
	return found
}

func named(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(` + pattern + `)$`) }

const nodeNames = `.*[tT]ask|.*Event|.*Gateway|.*[sS]ubProcess|transaction|callActivity`

var (
	anything  = named(`.*`)
	node      = named(nodeNames)
	solid     = named(nodeNames + `|data.*Reference|textAnnotation`)
	drawable  = named(nodeNames + `|sequenceFlow|messageFlow`)
	bounds    = named(`Bounds|position`)
	waypoints = named(`waypoint|position`)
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
	if b := e.all(bounds); b != nil && b[0].number("width") > 0 {
		s.boxes[id] = shape{id, b[0].number("x"), b[0].number("y"), b[0].number("width"), b[0].number("height"), related}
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
	root, decoder := new(element), xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(file, []byte("?"))))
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
				related = append(append(related, outer.attr("id")), callers[outer.attr("id")]...)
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
		inFoldedSubprocess := node.MatchString(e.parent.XMLName.Local) && !slices.ContainsFunc(e.parent.Children, isDrawn)
		lacksEnd := e.attr("sourceRef") != "" && !(drawn[byID[e.ref("sourceRef")]] && drawn[byID[e.ref("targetRef")]])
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
		frames[participant.ref("processRef")] = append(frames[participant.ref("processRef")], participant.attr("id"))
	}
	for _, ref := range root.all(named("flowNodeRef")) {
		frames[strings.TrimSpace(ref.Text)] = append(frames[strings.TrimSpace(ref.Text)], ref.parent.attr("id"))
	}
	for _, e := range root.all(node) {
		id, parent := e.attr("id"), e.parent.attr("id")
		n, shown := s.boxes[id]
		for _, frame := range slices.Concat(frames[id], frames[parent], []string{parent}) {
			f, framed := s.boxes[frame]
			inside := f.holds(point{n.x, n.y}, 2) && f.holds(point{n.x + n.w, n.y + n.h}, 2)
			if shown && framed && e.attr("attachedToRef") == "" && !inside {
				flaws = append(flaws, id+" lies outside "+frame)
			}
		}
		host, hosted := s.boxes[e.ref("attachedToRef")]
		if shown && hosted && !onOutline(host, point{n.x + n.w/2, n.y + n.h/2}, n.w/2) {
			flaws = append(flaws, id+" has left its activity")
		}
	}
	return flaws
}

func onOutline(s shape, p point, slack float64) bool { return s.holds(p, slack) && !s.holds(p, -slack) }

func (s *sheet) flaws() (flaws []string) {
	for i, a := range s.shapes {
		for _, b := range s.shapes[:i] {
			overlap := min(a.x+a.w, b.x+b.w)-max(a.x, b.x) > 1 && min(a.y+a.h, b.y+b.h)-max(a.y, b.y) > 1
			if overlap && !slices.Contains(a.related, b.id) && !slices.Contains(b.related, a.id) {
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
			l.points = []point{{from.x + from.w/2, from.y + from.h/2}, {to.x + to.w/2, to.y + to.h/2}}
		}
		if !from.holds(l.points[0], 4) || !to.holds(l.points[len(l.points)-1], 4) {
			flaws = append(flaws, l.id+" is loose")
		}
		for _, n := range s.shapes {
			surrounds := slices.Contains(from.related[min(1, len(from.related)):], n.id) || slices.Contains(to.related, n.id)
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
		for t, step := 0.0, 2/(1+math.Hypot(b.x-a.x, b.y-a.y)); t <= 1; t += step {
			if n.holds(point{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)}, -2) {
				return true
			}
		}
	}
	return false
}
