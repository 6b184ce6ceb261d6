// Package pnml reads and writes Petri nets in PNML, in the dialects of WoPeD,
// ProM, pm4py, PIPE, Yasper, TINA, ePNK and the Petri Net API.
package pnml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

type element = xmlfile.Element

// A Document is a PNML file.
type Document struct {
	xml  *xmlfile.Document
	nets []*reader
}

// Read returns the nets of a PNML file.
func Read(x *xmlfile.Document) (*Document, []*model.Process, error) {
	doc := &Document{xml: x}
	nets := slices.Collect(x.Root.Children("net"))
	for module := range x.Root.Children("module") {
		nets = slices.AppendSeq(nets, module.Children("net"))
	}
	if shared := cmp.Or(x.Root.Child("shared-place"), x.Root.Child("shared-transition")); shared != nil && len(nets) > 1 {
		return nil, nil, x.Errorf(shared, "timed-arc nets made of components with a %s are not supported; export one plain net", shared.Name)
	}
	var processes []*model.Process
	for _, net := range nets {
		r := &reader{Document: x, net: net}
		if err := r.read(); err != nil {
			return nil, nil, err
		}
		if len(r.p.Nodes) > 0 {
			doc.nets, processes = append(doc.nets, r), append(processes, r.p)
		}
	}
	return doc, processes, nil
}

type reader struct {
	*xmlfile.Document
	net *element
	p   *model.Process

	index        map[string]int // by id, reference nodes included
	elements     []*element     // by node
	repeats      []*element     // reference nodes, and places that a subprocess repeats
	arcs         []*element
	subprocesses []*element // the pages that replace a transition
	pages        int        // that hold nodes
	colour       string
}

func (r *reader) read() error {
	r.p = &model.Process{ID: r.net.Attr("id"), Name: text.Label(value(r.net.Child("name"))), Notation: model.Net, File: r.Name, Line: r.net.Line}
	kind := strings.ToLower(r.net.Attr("type"))
	for _, word := range [...]string{"highlevel", "symmetric", "hlpng", "hlcore"} {
		if strings.Contains(kind, word) {
			return r.refuse(r.net, "high-level (coloured) nets")
		}
	}
	var nodes []*element
	r.collect(r.net, &nodes)
	r.index, r.p.Nodes = make(map[string]int, len(nodes)), make([]model.Node, 0, len(nodes))
	for _, e := range nodes {
		if err := r.addNode(e); err != nil {
			return err
		}
	}
	if err := r.resolveReferences(); err != nil {
		return err
	}
	r.p.Arcs = make([]model.Arc, 0, len(r.arcs))
	for _, e := range r.arcs {
		if err := r.addArc(e); err != nil {
			return err
		}
	}
	for v := 0; v < len(r.p.Nodes) && r.pages > 1; v++ {
		r.p.Nodes[v].Box = model.Box{} // each page has its own coordinates
	}
	r.readTools()
	return r.readMarkings()
}

func (r *reader) refuse(e *element, what string) error {
	return r.Errorf(e, "%s are not supported, and leaving them out would change the verdict", what)
}

// collect gathers the nodes and arcs of a net or page. It never looks elsewhere,
// since final markings also have elements called place.
func (r *reader) collect(parent *element, nodes *[]*element) {
	own := false
	for e := range parent.Children("") {
		switch e.Name {
		case "place", "transition":
			own, *nodes = true, append(*nodes, e)
		case "referencePlace", "referenceTransition":
			r.repeats = append(r.repeats, e)
		case "arc", "inputArc", "outputArc", "inhibitorArc", "transportArc", "resetArc":
			r.arcs = append(r.arcs, e)
		case "page":
			if inner := e.Child("net"); inner != nil {
				r.subprocesses = append(r.subprocesses, e)
				r.collect(inner, nodes)
			}
			r.collect(e, nodes)
		}
	}
	if own {
		r.pages++
	}
}

// replaced reports whether an id is that of a transition that a subprocess replaces.
func (r *reader) replaced(id string) bool {
	return slices.ContainsFunc(r.subprocesses, func(page *element) bool {
		return page.Attr("id") == id && page.Child("net", "transition") != nil
	})
}

// value returns the content of a PNML label, in any of its spellings.
func value(e *element) string {
	if e == nil {
		return ""
	}
	return cmp.Or(e.Child("text").Text(), e.Child("value").Text(), e.Attr("value"), e.Attr("tokens"), e.Text())
}

func (r *reader) addNode(e *element) error {
	n := model.Node{ID: e.Attr("id"), Kind: model.Task, Line: e.Line}
	if e.Name == "place" {
		n.Kind = model.Place
	}
	if n.ID == "" {
		return r.Errorf(e, "this %s has no id", e.Name)
	}
	if first, taken := r.index[n.ID]; taken && n.Kind == model.Place && r.elements[first].Parent != e.Parent && len(r.subprocesses) > 0 {
		r.repeats = append(r.repeats, e)
		return nil
	} else if taken {
		return r.Errorf(e, "the id %q is used twice, here and on line %d", n.ID, r.elements[first].Line)
	}
	if n.Kind == model.Task && r.replaced(n.ID) {
		r.repeats = append(r.repeats, e)
		return nil
	}
	if len(r.p.Nodes) == model.MaxNodes {
		return r.Errorf(e, "the net has more than %d nodes, which is the limit", model.MaxNodes)
	}
	if invariant := strings.ReplaceAll(e.Attr("invariant"), " ", ""); invariant != "" && invariant != "<inf" || e.Is("urgent") {
		return r.refuse(e, "time invariants and urgent transitions")
	}
	n.Label, n.Silent = text.Label(e.Attr("name")), e.Is("invisible")
	if _, placed := e.Lookup("positionX"); placed {
		n.Box = around(e.Number("positionX"), e.Number("positionY"), nil)
	}
	for c := range e.Children("") {
		switch c.Name {
		case "name":
			n.Label = text.Label(value(c))
		case "graphics":
			if at := c.Child("position"); at != nil {
				n.Box = around(at.Number("x"), at.Number("y"), c.Child("dimension"))
			}
		case "toolspecific":
			if alias := c.Child("alias"); alias != nil && c.Attr("tool") == ownTool {
				n.Edit().Alias = alias.Text()
			}
			if c.Child("router") != nil && c.Attr("tool") == ownTool {
				n.Edit().Router = true
			}
		case "hlinitialMarking", "condition":
			return r.refuse(c, "high-level (coloured) nets")
		case "capacity":
			if limit := value(c); limit != "" && limit != "0" {
				return r.refuse(c, "place capacities")
			}
		case "type":
			if kind := text.Key(value(c)); kind == "xor" || kind == "store" {
				return r.refuse(c, "Yasper's "+kind+" nodes")
			}
		}
	}
	r.index[n.ID], r.elements, r.p.Nodes = len(r.p.Nodes), append(r.elements, e), append(r.p.Nodes, n)
	return nil
}

func around(x, y float64, size *element) model.Box {
	w, h := cmp.Or(max(0, size.Number("x")), 30), cmp.Or(max(0, size.Number("y")), 30)
	return model.Box{X: x - w/2, Y: y - h/2, W: w, H: h}
}

func (r *reader) resolveReferences() error {
	refers := map[string]string{}
	for _, e := range r.repeats {
		if strings.HasPrefix(e.Name, "reference") {
			refers[e.Attr("id")] = e.Attr("ref")
		}
	}
	for _, e := range r.repeats {
		if !strings.HasPrefix(e.Name, "reference") {
			continue
		}
		id := e.Attr("ref")
		for steps := 0; refers[id] != ""; steps++ {
			if id = refers[id]; steps > len(refers) {
				return r.Errorf(e, "the reference %q leads back to itself", e.Attr("id"))
			}
		}
		v, ok := r.index[id]
		if !ok {
			return r.Errorf(e, "the reference %q leads to %q, which is not a node of this net", e.Attr("id"), id)
		}
		r.index[e.Attr("id")] = v
	}
	return nil
}

// count reads a number of tokens. PIPE writes a list of colours with a number each.
func (r *reader) count(e *element, written string) (int, error) {
	fields, total := strings.Split(written, ","), 0
	for i := 1 - len(fields)%2; i < len(fields); i += 2 {
		digits, n := strings.TrimSuffix(strings.TrimSpace(fields[i]), ".0"), 0
		if digits == "" || strings.Trim(digits, "0123456789") != "" {
			return 0, r.Errorf(e, "%q is not a whole number of tokens", written)
		}
		for _, digit := range digits {
			n = min(10*n+int(digit-'0'), maxWeight+1)
		}
		if total += n; n > 0 && i > 0 {
			if r.colour = cmp.Or(r.colour, fields[i-1]); r.colour != fields[i-1] {
				return 0, r.refuse(e, "several token colours ("+r.colour+", "+fields[i-1]+")")
			}
		}
	}
	return total, nil
}

const maxWeight = 100_000_000

func (r *reader) addArc(e *element) error {
	var ends [2]int
	for side, attr := range [2]string{"source", "target"} {
		id, ok := e.Attr(attr), false
		if ends[side], ok = r.index[id]; !ok && r.replaced(id) {
			return nil
		} else if !ok {
			return r.Errorf(e, "the arc's %s %q is not a node of this net", attr, id)
		}
	}
	a := model.Arc{From: ends[0], To: ends[1], Weight: 1}
	fromPlace := r.p.Nodes[a.From].Kind == model.Place
	if fromPlace == (r.p.Nodes[a.To].Kind == model.Place) {
		return r.Errorf(e, "the arc from %q to %q does not join a place and a transition", e.Attr("source"), e.Attr("target"))
	}
	kind, weight := cmp.Or(e.Attr("type"), e.Attr("kind"), e.Name), e.Attr("weight")
	if written := e.Attr("inscription"); strings.ContainsAny(written, "[(") {
		if written != "[0,inf)" && kind != "transport" {
			return r.refuse(e, "time intervals on arcs")
		}
	} else {
		weight = cmp.Or(weight, written)
	}
	var points []model.Point
	for c := range e.Children("") {
		switch c.Name {
		case "inscription":
			weight = cmp.Or(value(c), weight)
		case "hlinscription":
			return r.refuse(c, "high-level (coloured) nets")
		case "type", "arctype", "arcType", "kind":
			kind = cmp.Or(value(c), kind)
		case "toolspecific":
			kind = cmp.Or(value(c.Child("type")), value(c.Child("arctype")), value(c.Child("arcType")), kind)
		case "graphics":
			for at := range c.Children("position") {
				points = append(points, model.Point{X: at.Number("x"), Y: at.Number("y")})
			}
		}
	}
	if points != nil && r.pages == 1 {
		a.Drawn = &model.Drawn{Points: points}
	}
	if weight != "" && weight != "1" {
		var err error
		if a.Weight, err = r.count(e, weight); err != nil {
			return err
		} else if a.Weight == 0 || a.Weight > maxWeight {
			return r.Errorf(e, "the arc's weight %q is not between 1 and %d", weight, maxWeight)
		}
	}
	switch kind = strings.ToLower(kind); {
	case slices.Contains([]string{"arc", "normal", "regular", "standard", "timed", "inputarc", "outputarc"}, kind):
	case strings.Contains(kind, "inhibit"):
		if a.Inhibitor = true; !fromPlace {
			a.From, a.To = a.To, a.From
		}
	case kind == "read" || kind == "test" || kind == "biflow":
		r.p.Arcs = append(r.p.Arcs, model.Arc{From: a.To, To: a.From, Weight: a.Weight})
	default:
		return r.refuse(e, strings.TrimSuffix(kind, "arc")+" arcs")
	}
	r.p.Arcs = append(r.p.Arcs, a)
	return nil
}

// readMarkings says where the file's markings differ from those that are used.
func (r *reader) readMarkings() error {
	filled, emptied := make([]bool, len(r.p.Nodes)), make([]bool, len(r.p.Nodes))
	for _, a := range r.p.Arcs {
		if !a.Inhibitor {
			emptied[a.From], filled[a.To] = true, true
		}
	}
	var marked, final []int
	tokens := 0
	for v, e := range r.elements {
		if written := cmp.Or(value(e.Child("initialMarking")), e.Attr("initialMarking")); written != "" {
			n, err := r.count(e, written)
			if err != nil {
				return err
			}
			if tokens += n; n > 0 {
				marked = append(marked, v)
			}
		}
		if written := value(e.Child("finalMarking")); written != "" && written != "0" && emptied[v] {
			final = append(final, v)
		}
	}
	declared := map[int]bool{}
	for _, e := range r.finalPlaces() {
		v, ok := r.index[e.Attr("idref")]
		if ok && value(e) != "0" {
			declared[v] = true
		}
		if ok && value(e) != "0" && emptied[v] {
			final = append(final, v)
		}
	}
	p := r.p
	if tokens == 0 {
		p.Note(p.Line, model.Info, "initial-marking", "The file has no initial marking; one token on the source place is assumed.")
	} else if tokens > 1 || filled[marked[0]] {
		p.Notes = append(p.Notes, p.About(marked, model.Warning, "initial-marking",
			"The file's initial marking (on %s) is not used: a case starts with one token on the source place.", p.SayAll(marked, "and")))
	}
	if final != nil {
		p.Notes = append(p.Notes, p.About(final, model.Warning, "final-marking",
			"The file's final marking (on %s) is not used: a case ends when only sink places hold tokens.", p.SayAll(final, "and")))
	}
	undeclared := slices.DeleteFunc(p.Sinks(), func(v int) bool { return declared[v] })
	if final == nil && len(declared) > 0 && len(undeclared) > 0 {
		p.Notes = append(p.Notes, p.About(undeclared, model.Warning, "final-marking",
			"A case that ends on %s counts as complete, though no final marking of the file has it.", p.SayAll(undeclared, "or")))
	}
	return nil
}

func (r *reader) finalMarkings() *element {
	return cmp.Or(r.net.Child("finalmarkings"), r.net.Parent.Child("finalmarkings"))
}

func (r *reader) finalPlaces() []*element {
	var places []*element
	for marking := range r.finalMarkings().Children("marking") {
		places = slices.AppendSeq(places, marking.Children("place"))
	}
	return places
}
