// Package bpmn reads BPMN 2.0 processes as connector graphs, and writes variants
// by editing the user's document.
package bpmn

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/whittle-bpm/whittle/internal/format/xmlfile"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

type element = xmlfile.Element

const (
	modelNamespace         = "http://www.omg.org/spec/BPMN/20100524/MODEL"
	configurationNamespace = "http://www.processconfiguration.com"
)

// A Document is a BPMN file.
type Document struct {
	xml    *xmlfile.Document
	byID   map[string]*element
	shapes map[string]*element // by the id of what they show
	flows  []*element          // by origin, from 1
	scopes int

	referrers func() map[string][]reference
}

var kinds = map[string]model.Kind{
	"task": model.Task, "userTask": model.Task, "serviceTask": model.Task, "sendTask": model.Task,
	"receiveTask": model.Task, "manualTask": model.Task, "scriptTask": model.Task, "businessRuleTask": model.Task,
	"callActivity": model.Task, "subProcess": model.Task, "transaction": model.Task, "adHocSubProcess": model.Task,
	"startEvent": model.Event, "endEvent": model.Event, "boundaryEvent": model.Event,
	"intermediateCatchEvent": model.Event, "intermediateThrowEvent": model.Event,
	"exclusiveGateway": model.XOR, "eventBasedGateway": model.XOR, "parallelGateway": model.AND,
	"inclusiveGateway": model.OR, "complexGateway": model.OR,
}

// Read returns the processes of a BPMN file, one per pool.
func Read(x *xmlfile.Document) (*Document, []*model.Process, error) {
	d := &Document{xml: x, byID: map[string]*element{}, shapes: map[string]*element{}}
	d.referrers = sync.OnceValue(d.findReferrers)
	x.Root.Walk(func(e *element) {
		if id := e.Attr("id"); id != "" && (d.byID[id] == nil || !d.isModel(d.byID[id])) {
			d.byID[id] = e
		}
	})
	for diagram := range x.Root.Children("BPMNDiagram") {
		for shape := range diagram.Child("BPMNPlane").Children("") {
			if id := d.resolve(shape.Attr("bpmnElement")); d.shapes[id] == nil {
				d.shapes[id] = shape
			}
		}
	}
	var processes []*model.Process
	for e := range x.Root.Children("process") {
		p, err := d.readProcess(e, len(processes))
		if err != nil {
			return nil, nil, err
		}
		if len(p.Nodes) > 0 {
			processes = append(processes, p)
		}
	}
	return d, processes, nil
}

// links returns the elements that say where the file's mapping is.
func (d *Document) links() []*element {
	var links []*element
	for e := range d.xml.Root.Children("") {
		if link := extension(e, "configurationMapping", configurationNamespace); link != nil {
			links = append(links, link)
		}
	}
	return links
}

// Mapping returns where the file says that its mapping is, or "", and on which line.
func (d *Document) Mapping() (link string, line int) {
	for _, e := range d.links() {
		if link := e.Attr("href"); link != "" {
			return link, e.Line
		}
	}
	return "", 0
}

func (d *Document) isModel(e *element) bool {
	return e.Prefix == d.xml.Root.Prefix || e.Namespace(e.Prefix) == modelNamespace
}

// resolve returns the id that a reference means. Some tools put a prefix on it.
func (d *Document) resolve(ref string) string {
	if _, local, prefixed := strings.Cut(ref, ":"); prefixed && d.byID[ref] == nil {
		return local
	}
	return ref
}

func (d *Document) box(id string) model.Box {
	b := d.shapes[id].Child("Bounds")
	return model.Box{X: b.Number("x"), Y: b.Number("y"), W: max(0, b.Number("width")), H: max(0, b.Number("height"))}
}

type reader struct {
	*Document
	p        *model.Process
	pool     int
	index    map[string]int
	elements []*element // by node of the user's
	skipped  map[string]bool
	flows    []*element
	notes    map[string][]*element
}

func (d *Document) readProcess(e *element, pool int) (*model.Process, error) {
	p := &model.Process{ID: e.Attr("id"), Name: text.Label(e.Attr("name")), Notation: model.BPMN, File: d.xml.Name, Line: e.Line}
	r := &reader{Document: d, p: p, pool: pool, index: map[string]int{}, skipped: map[string]bool{}, notes: map[string][]*element{}}
	top, err := r.readScope(e, nil, -1)
	if err != nil {
		return nil, err
	}
	tops := []*scope{top}
	if handlers := r.notes[eventProcesses]; len(p.Nodes) == 0 { // they are all that there is to judge
		delete(r.notes, eventProcesses)
		for _, handler := range handlers {
			if top, err = r.readScope(handler, nil, -1); err != nil {
				return nil, err
			}
			tops, r.notes[onlyEventProcesses] = append(tops, top), append(r.notes[onlyEventProcesses], handler)
		}
	}
	for collaboration := range d.xml.Root.Children("collaboration") {
		r.readCollaboration(collaboration)
	}
	r.readLanes(e)
	for rule := range e.Child("extensionElements").Children("rule") {
		if rule.Namespace(rule.Prefix) == xmlfile.Namespace {
			p.Rules = append(p.Rules, model.Rule{Name: rule.Attr("name"), Text: rule.Text(), Advice: rule.Is("advice"), At: d.xml.At(rule.Line)})
		}
	}
	r.wire(tops)
	r.report()
	return p, nil
}

// A scope is a process or an embedded subprocess.
type scope struct {
	parent   *scope
	node     int // the subprocess, or -1
	number   int
	within   []int // its own number and those of the scopes inside it
	members  []int
	children []*scope
}

func (r *reader) readScope(container *element, parent *scope, node int) (*scope, error) {
	r.scopes++
	s := &scope{parent: parent, node: node, number: r.scopes, within: []int{r.scopes}}
	for e := range container.Children("") {
		kind, isNode := kinds[e.Name]
		switch {
		case !r.isModel(e):
			continue
		case e.Name == "sequenceFlow":
			r.flows = append(r.flows, e)
			continue
		case !isNode || r.skip(e):
			continue
		}
		n := model.Node{ID: e.Attr("id"), Label: text.Label(e.Attr("name")), Kind: kind, Line: e.Line, Box: r.box(e.Attr("id")),
			Detail: &model.Detail{Element: e.Name, Trigger: trigger(e), Parent: container.Attr("id"), Pool: r.pool, Scope: s.number}}
		if n.ID == "" {
			return nil, r.xml.Errorf(e, "this %s has no id", e.Name)
		}
		if first := r.byID[n.ID]; first != e {
			if _, clash := kinds[first.Name]; clash {
				return nil, r.xml.Errorf(e, "the id %q is used twice, here and on line %d", n.ID, first.Line)
			}
			r.byID[n.ID] = e
		}
		if len(r.p.Nodes) == model.MaxNodes {
			return nil, r.xml.Errorf(e, "the process has more than %d nodes, which is the limit", model.MaxNodes)
		}
		if node >= 0 && r.shapes[n.ID] != nil && r.shapes[container.Attr("id")] != nil && r.shapes[n.ID].Parent != r.shapes[container.Attr("id")].Parent {
			n.Box = model.Box{} // it is drawn in a diagram of its own
		}
		r.readMarks(e, &n)
		v := len(r.p.Nodes)
		r.index[n.ID], r.elements, r.p.Nodes, s.members = v, append(r.elements, e), append(r.p.Nodes, n), append(s.members, v)
		r.noteApproximations(e)
		if e.Name != "subProcess" && e.Name != "transaction" {
			continue
		}
		inner, err := r.readScope(e, s, v)
		if err != nil {
			return nil, err
		}
		if len(inner.members) > 0 {
			r.p.Nodes[v].Container = true
			s.children, s.within = append(s.children, inner), append(s.within, inner.within...)
		}
	}
	return s, nil
}

// trigger returns the kind of an event, such as "message", or "".
func trigger(e *element) string {
	for c := range e.Children("") {
		if kind, ok := strings.CutSuffix(c.Name, "EventDefinition"); ok {
			return kind
		}
	}
	return ""
}

// extension returns an element's extension of a name and namespace.
func extension(e *element, name, namespace string) *element {
	for c := range e.Child("extensionElements").Children(name) {
		if strings.HasPrefix(c.Namespace(c.Prefix), namespace) {
			return c
		}
	}
	return nil
}

// Alternative reads a configuration element of C-BPMN, in a model or a mapping.
func Alternative(e *element, at text.Position) model.Alternative {
	a := model.Alternative{Value: e.Attr("type"), At: at}
	switch kind := text.Key(a.Value); {
	case strings.HasSuffix(kind, "exclusive"):
		a.Value = "xor"
	case kind == "inclusive":
		a.Value = "or"
	case kind == "parallel":
		a.Value = "and"
	}
	if arcs := strings.Fields(e.Attr("sourceRefs") + " " + e.Attr("targetRefs")); len(arcs) > 0 {
		a.Arcs = arcs
	}
	return a
}

func (r *reader) readMarks(e *element, n *model.Node) {
	mark := extension(e, "configurable", configurationNamespace)
	n.Configurable, n.Silent = mark != nil, extension(e, "silent", xmlfile.Namespace) != nil
	if stored := mark.Child("configuration"); stored != nil {
		at := r.xml.At(stored.Line)
		r.p.Stored = append(r.p.Stored, model.Restriction{Node: n.ID, Alternatives: []model.Alternative{Alternative(stored, at)}, At: at})
	}
}

func (r *reader) readCollaboration(collaboration *element) {
	for participant := range collaboration.Children("participant") {
		if r.p.ID != "" && r.resolve(participant.Attr("processRef")) == r.p.ID {
			r.p.Alias = cmp.Or(r.p.Alias, text.Label(participant.Attr("name")))
			r.addFrame(participant)
		}
	}
	for flow := range collaboration.Children("messageFlow") {
		for _, end := range [2]string{"sourceRef", "targetRef"} {
			if _, here := r.index[r.resolve(flow.Attr(end))]; here && !slices.Contains(r.notes[messageFlows], flow) {
				r.notes[messageFlows] = append(r.notes[messageFlows], flow)
			}
		}
	}
}

func (r *reader) addFrame(e *element) {
	if box := r.box(e.Attr("id")); box.W > 0 {
		r.p.Frames = append(r.p.Frames, model.Frame{Label: text.Label(e.Attr("name")), Box: box})
	}
}

// readLanes gives each task the innermost lane that holds it, or its subprocess.
func (r *reader) readLanes(process *element) {
	process.Walk(func(lane *element) {
		if lane.Name != "lane" {
			return
		}
		r.addFrame(lane)
		for ref := range lane.Children("flowNodeRef") {
			if v, ok := r.index[r.resolve(ref.Text())]; ok && r.p.Nodes[v].Kind == model.Task && lane.Attr("name") != "" {
				r.p.Nodes[v].Roles = []string{text.Label(lane.Attr("name"))}
			}
		}
	})
	for v := range r.p.Nodes {
		n := &r.p.Nodes[v]
		if parent, ok := r.index[n.Parent]; ok && n.Kind == model.Task && n.Roles == nil {
			n.Roles = r.p.Nodes[parent].Roles
		}
	}
}
