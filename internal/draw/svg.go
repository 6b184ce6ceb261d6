package draw

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// Style is the style sheet of diagrams.
//
//go:embed diagram.css
var Style string

// A Mark says how a node stands: CSS classes, a sign in its corner, and words.
type Mark struct {
	Classes []string `json:"classes"` // of point, open, decided, required, hidden, removed and fault
	Badge   string   `json:"badge"`
	Note    string   `json:"note"`
}

// Marks says how the nodes and arcs of a diagram stand.
type Marks struct {
	Nodes           map[string]Mark `json:"nodes"`                      // by id
	RemovedArcs     []int           `json:"removed_arcs"`               // by their number in the diagram
	RemovedMessages []string        `json:"removed_messages,omitempty"` // by id
}

type canvas struct {
	strings.Builder
	*model.Process
	low, high model.Point
}

var number, escape = xmlfile.Number, xmlfile.Escape

// put writes markup. Numbers are coordinates, and strings must be escaped already.
func (c *canvas) put(format string, args ...any) {
	for i, arg := range args {
		if x, ok := arg.(float64); ok {
			args[i] = number(x)
		}
	}
	fmt.Fprintf(c, format, args...)
}

func (c *canvas) cover(b model.Box) {
	c.low = model.Point{X: min(c.low.X, b.X), Y: min(c.low.Y, b.Y)}
	c.high = model.Point{X: max(c.high.X, b.X+b.W), Y: max(c.high.Y, b.Y+b.H)}
}

// SVG draws an arranged process. A page that has the style sheet leaves it out.
func SVG(p *Picture, marks Marks, styled bool) []byte {
	c := &canvas{Process: p.Process, low: model.Point{X: math.Inf(1), Y: math.Inf(1)}, high: model.Point{X: math.Inf(-1), Y: math.Inf(-1)}}
	for _, frame := range p.frames {
		b := frame.Box
		c.cover(b)
		c.put(`<rect class="frame" x="%v" y="%v" width="%v" height="%v"/>`, b.X, b.Y, b.W, b.H)
		c.put(`<text class="frame-label" transform="translate(%v %v) rotate(-90)">%v</text>`+"\n", b.X+19, b.Centre().Y, escape(frame.Label))
	}
	next, pred := p.Edges()
	nodes := func(containers bool) {
		for v := range p.Nodes {
			if n := &p.Nodes[v]; c.isContainer(n) == containers && n.Box.W > 0 {
				c.node(n, marks.Nodes[n.ID], len(pred[v]) == 0, len(next[v]) == 0)
			}
		}
	}
	nodes(true)
	for i := range p.Arcs {
		_, removed := slices.BinarySearch(marks.RemovedArcs, i)
		c.arc(&p.Arcs[i], "arc", `data-arc="`+strconv.Itoa(i)+`"`, removed)
	}
	for i := range p.implied {
		c.arc(&p.implied[i], "arc implied", `role="presentation"`, false)
	}
	for i, a := range p.messages {
		c.arc(&p.messages[i], "arc message", `data-message="`+escape(a.ID)+`"`, slices.Contains(marks.RemovedMessages, a.ID))
	}
	nodes(false)
	const margin = 20
	box := model.Box{X: c.low.X - margin, Y: c.low.Y - margin, W: c.high.X - c.low.X + 2*margin, H: c.high.Y - c.low.Y + 2*margin}
	out := new(canvas)
	out.put(`<svg xmlns="http://www.w3.org/2000/svg" class="diagram %v" viewBox="%v %v %v %v" width="%v" height="%v" aria-label="%v">`+"\n",
		p.Notation, box.X, box.Y, box.W, box.H, box.W, box.H, escape(p.Title()))
	if styled {
		out.put("<style>\n%v</style>\n", Style)
		out.put(`<rect class="paper" x="%v" y="%v" width="%v" height="%v"/>`+"\n", box.X, box.Y, box.W, box.H)
	}
	out.put(`<defs><marker id="arrow" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 1L10 5L0 9z"/></marker>` +
		`<marker id="message" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="11" markerHeight="11" markerUnits="userSpaceOnUse" orient="auto"><path d="M1 1L9 5L1 9z"/></marker>` +
		`<marker id="inhibit" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="10" markerHeight="10" markerUnits="userSpaceOnUse" orient="auto"><circle cx="5" cy="5" r="4"/></marker></defs>` + "\n")
	return []byte(out.String() + c.String() + "</svg>\n")
}

// isContainer reports whether a subprocess is drawn with its nodes inside it.
func (c *canvas) isContainer(n *model.Node) bool { return n.Info().Container && n.Box.W > 150 }

func (c *canvas) arc(a *model.Arc, class, attribute string, removed bool) {
	if len(a.Points) == 0 {
		return
	}
	head, path := "arrow", ""
	if class == "arc message" {
		head = "message"
	}
	if removed {
		class += " removed"
	}
	if a.Inhibitor {
		head = "inhibit"
	}
	for _, at := range a.Points {
		c.cover(model.Box{X: at.X, Y: at.Y})
		path += "L" + number(at.X) + " " + number(at.Y)
	}
	c.put(`<g class="%v" %v><path d="M%v" marker-end="url(#%v)"/>`, class, attribute, path[1:], head)
	label := a.Label
	if a.Weight > 1 {
		label = strconv.Itoa(a.Weight)
	}
	if label != "" {
		// The label stands by the longest straight stretch.
		var at model.Point
		longest, room := -1.0, 22
		for k, to := range a.Points[1:] {
			if from := a.Points[k]; math.Hypot(to.X-from.X, (to.Y-from.Y)/2) > longest {
				longest, at = math.Hypot(to.X-from.X, (to.Y-from.Y)/2), model.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}
				if room = 22; from.Y == to.Y { // between two nodes
					room = max(9, min(room, int(longest/(10*charWidth))))
				}
			}
		}
		lines := wrap(label, room, 44/room)
		c.text("", lines, at.X, at.Y-3-5.5*float64(len(lines)), 10)
	}
	c.put("</g>\n")
}

// text writes lines around a centre.
func (c *canvas) text(class string, lines []string, x, y, size float64) {
	step := size * lineHeight
	top := y - step*float64(len(lines))/2
	c.cover(model.Box{X: x - widthOf(lines)/2, Y: top, W: widthOf(lines), H: step * float64(len(lines))})
	for k, line := range lines {
		c.put(`<text class="%v" x="%v" y="%v" font-size="%v">%v</text>`, class, x, top+step*float64(k)+0.92*size, size, escape(line))
	}
}

func (c *canvas) node(n *model.Node, mark Mark, first, last bool) {
	b, centre, info := n.Box, n.Box.Centre(), n.Info()
	c.cover(b)
	classes := []string{"node", n.Kind.String()}
	for class, has := range map[string]bool{"silent": n.Silent, "container": c.isContainer(n), "end": info.Element == "endEvent" || c.isPlainEvent(n) && last} {
		if has {
			classes = append(classes, class)
		}
	}
	slices.Sort(classes[2:])
	title := n.Name()
	if n.Label != "" && n.Label != n.ID {
		title += " (" + n.ID + ")"
	}
	if mark.Note != "" {
		title += ": " + mark.Note
	}
	c.put(`<g class="%v" data-id="%v"><title>%v</title>`, strings.Join(append(classes, mark.Classes...), " "), escape(n.ID), escape(title))
	c.shape(n, first, last)
	switch words := caption(c.Process, n); {
	case c.isContainer(n):
		c.text("inner", wrap(words, int(b.W/8), 1), centre.X, b.Y+14, fontSize)
	case inside(c.Process, n):
		size, lines := float64(fontSize), []string(nil)
		for ; ; size-- { // the largest size at which the words fit
			lines = wrap(words, int((b.W-8)/(size*charWidth)), max(1, int((b.H-2)/(size*lineHeight))))
			if size == 8 || strings.ReplaceAll(strings.Join(lines, ""), " ", "") == strings.ReplaceAll(words, " ", "") && !splitsWord(lines, words) {
				break
			}
		}
		c.text("inner", lines, centre.X, centre.Y, size)
	case c.Notation == model.EPC:
		lines := wrap(words, outerChars, 3)
		c.text("outer", lines, b.X-4-widthOf(lines)/2, b.Y+2, 11)
	default:
		lines := wrap(words, outerChars, 3)
		c.text("outer", lines, centre.X, b.Y+b.H+3+6.6*float64(len(lines)), 11)
	}
	corner := model.Point{X: b.X + b.W - 2, Y: b.Y + 1}
	c.put(`<g class="badge"><circle cx="%v" cy="%v" r="8"/><text x="%v" y="%v">%v</text></g></g>`+"\n", corner.X, corner.Y, corner.X, corner.Y+4, escape(mark.Badge))
}

func splitsWord(lines []string, words string) bool {
	return slices.ContainsFunc(lines[:max(0, len(lines)-1)], func(line string) bool {
		return !strings.Contains(words, line+" ") && !strings.ContainsAny(line[len(line)-1:], "-./_#")
	})
}

// isPlainEvent reports whether an event is drawn as in BPMN, but came from elsewhere.
func (c *canvas) isPlainEvent(n *model.Node) bool {
	return c.Notation == model.BPMN && n.Kind == model.Event && n.Info().Element == ""
}

func (c *canvas) shape(n *model.Node, first, last bool) {
	b, info := n.Box, n.Info()
	x, y, r := b.Centre().X, b.Centre().Y, min(b.W, b.H)/2
	circle := func(class string, radius float64) {
		c.put(`<circle class="%v" cx="%v" cy="%v" r="%v"/>`, class, x, y, radius)
	}
	// stroke draws a path given in units of the symbol's radius, around its centre.
	stroke := func(class string, scale float64, lines ...[]float64) {
		path := ""
		for _, line := range lines {
			for k := 0; k < len(line); k += 2 {
				path += map[bool]string{true: "M", false: "L"}[k == 0] + number(x+line[k]*r*scale) + " " + number(y+line[k+1]*r*scale)
			}
		}
		c.put(`<path class="%v" d="%v"/>`, class, path)
	}
	cross := [][]float64{{-1, -1, 1, 1}, {-1, 1, 1, -1}}
	switch {
	case isRound(c.Process, n):
		circle("shape", r)
	case n.Kind.IsConnector():
		c.put(`<path class="shape" d="M%v %vL%v %vL%v %vL%v %vz"/>`, b.X, y, x, b.Y, b.X+b.W, y, x, b.Y+b.H)
	case n.Kind == model.Event:
		tip := min(12, b.W/6)
		c.put(`<path class="shape" d="M%v %vL%v %vH%vL%v %vL%v %vH%vz"/>`, b.X, y, b.X+tip, b.Y, b.X+b.W-tip, b.X+b.W, y, b.X+b.W-tip, b.Y+b.H, b.X+tip)
	default:
		c.put(`<rect class="shape" x="%v" y="%v" width="%v" height="%v" rx="%v"/>`, b.X, b.Y, b.W, b.H, map[bool]float64{true: 2, false: 9}[c.Notation == model.Net])
	}
	switch bpmn := c.Notation == model.BPMN; {
	case n.Kind == model.Place && first:
		circle("solid", r/3.5)
	case n.Kind == model.XOR && info.Element == "eventBasedGateway":
		circle("ring", 0.55*r)
		stroke("ring", 0.36, []float64{0, -1, 0.95, -0.3, 0.6, 0.8, -0.6, 0.8, -0.95, -0.3, 0, -1})
	case n.Kind == model.XOR:
		stroke("sign", map[bool]float64{true: 0.28, false: 0.38}[bpmn], cross...)
	case n.Kind == model.AND && bpmn:
		stroke("sign", 0.45, []float64{-1, 0, 1, 0}, []float64{0, -1, 0, 1})
	case n.Kind == model.OR && bpmn:
		circle("sign", 0.42*r)
	case n.Kind == model.AND:
		stroke("sign", 0.42, []float64{-1, 0.8, 0, -1, 1, 0.8})
	case n.Kind == model.OR:
		stroke("sign", 0.42, []float64{-1, -0.8, 0, 1, 1, -0.8})
	case n.Kind == model.Event && bpmn:
		if info.Element != "startEvent" && info.Element != "endEvent" && !(c.isPlainEvent(n) && (first || last)) {
			circle("ring", r-3)
		}
		var trigger model.TriggerKind
		if len(info.Triggers) > 0 {
			trigger = info.Triggers[0].Kind
		}
		if trigger == model.OnTerminate {
			circle("solid", 0.6*r)
		} else if trigger == "timer" {
			circle("ring", 0.6*r)
		}
		if lines := triggers[trigger]; lines != nil {
			stroke("ring", 0.5, lines...)
		}
	case n.Kind == model.Task && !c.isContainer(n) && slices.Contains([]string{"subProcess", "callActivity", "transaction", "adHocSubProcess"}, info.Element):
		c.put(`<path class="ring" d="M%v %vh10v10h-10zm5 2v6m-3 -3h6"/>`, x-5, b.Y+b.H-10)
	}
}

// triggers holds the signs inside BPMN events.
var triggers = map[model.TriggerKind][][]float64{
	"message":     {{-1, -0.7, 1, -0.7, 1, 0.7, -1, 0.7, -1, -0.7, 0, 0.1, 1, -0.7}},
	"timer":       {{0.1, -0.9, 0, 0, 0.7, 0}},
	"error":       {{-0.9, 0.9, -0.3, -0.8, 0.3, 0.7, 0.9, -0.9}},
	"signal":      {{0, -1, 0.95, 0.7, -0.95, 0.7, 0, -1}},
	"escalation":  {{0, -1, 0.8, 0.9, 0, 0.2, -0.8, 0.9, 0, -1}},
	"link":        {{-0.9, -0.35, 0.1, -0.35, 0.1, -0.8, 1, 0, 0.1, 0.8, 0.1, 0.35, -0.9, 0.35, -0.9, -0.35}},
	"cancel":      {{-0.8, -0.8, 0.8, 0.8}, {-0.8, 0.8, 0.8, -0.8}},
	"conditional": {{-0.7, -0.9, 0.7, -0.9, 0.7, 0.9, -0.7, 0.9, -0.7, -0.9}, {-0.4, -0.3, 0.4, -0.3}, {-0.4, 0.3, 0.4, 0.3}},
	"compensate":  {{-1, 0, -0.1, -0.7, -0.1, 0.7, -1, 0}, {-0.1, 0, 0.8, -0.7, 0.8, 0.7, -0.1, 0}},
}
