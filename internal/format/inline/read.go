// Package inline reads and writes the net: and epc: sections of a project file.
package inline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

type builder struct {
	*model.Process
	index map[string]int
}

func newBuilder(section yamlfile.Value, notation model.Notation) *builder {
	at := section.At()
	return &builder{&model.Process{Notation: notation, File: at.File, Line: at.Line}, map[string]int{}}
}

func (b *builder) add(key yamlfile.Value, kind model.Kind) int {
	n := model.Node{ID: key.Name(), Kind: kind, Line: key.At().Line}
	if first, taken := b.index[n.ID]; taken {
		key.Fail("the id %q is used twice, here and on line %d", n.ID, b.Nodes[first].Line)
	}
	if len(b.Nodes) == model.MaxNodes {
		key.Fail("the process has more than %d nodes, which is the limit", model.MaxNodes)
	}
	b.index[n.ID], b.Nodes = len(b.Nodes), append(b.Nodes, n)
	return len(b.Nodes) - 1
}

func (b *builder) find(at yamlfile.Value, id string) (int, bool) {
	v, ok := b.index[id]
	if !ok && at.Err() == nil {
		var ids []string
		for _, n := range b.Nodes {
			ids = append(ids, n.ID)
		}
		at.Fail("there is no node %q%s", id, text.Hint(id, ids))
	}
	return v, ok
}

// ReadNet reads the transitions of a net, and the labels of its places.
// Complaints go to the document.
func ReadNet(net, places yamlfile.Value) *model.Process {
	b := newBuilder(net, model.Net)
	// arcs reads a list of places, or a map from places to weights.
	arcs := func(list yamlfile.Value, arc func(place int) model.Arc) {
		for _, e := range list.Members() {
			place, ok := b.index[e.Key.Name()]
			if !ok || b.Nodes[place].Kind != model.Place {
				place = b.add(e.Key, model.Place)
			}
			a := arc(place)
			if e.Value.Present() {
				if a.Weight = e.Value.Count(); a.Weight == 0 {
					e.Value.Fail("a weight must be 1 or more")
				}
			}
			b.Arcs = append(b.Arcs, a)
		}
	}
	for _, e := range net.Entries() {
		f := e.Value.Fields("label", "in", "out", "silent", "unless")
		t := b.add(e.Key, model.Task)
		b.Nodes[t].Label, b.Nodes[t].Silent = text.Label(f["label"].Text()), f["silent"].Bool()
		arcs(f["in"], func(p int) model.Arc { return model.Arc{From: p, To: t} })
		arcs(f["out"], func(p int) model.Arc { return model.Arc{From: t, To: p} })
		arcs(f["unless"], func(p int) model.Arc { return model.Arc{From: p, To: t, Inhibitor: true} })
	}
	for _, e := range places.Entries() {
		if v, ok := b.find(e.Key, e.Key.Name()); ok {
			b.Nodes[v].Label = text.Label(e.Value.Text())
		}
	}
	return b.Process
}

// ReadEPC reads an EPC. Complaints go to the document.
func ReadEPC(epc yamlfile.Value) *model.Process {
	b := newBuilder(epc, model.EPC)
	f := epc.Fields("events", "functions", "connectors", "silent", "arcs")
	for _, e := range f["events"].Members() {
		v := b.add(e.Key, model.Event)
		b.Nodes[v].Label = text.Label(e.Value.Text())
	}
	for _, e := range f["functions"].Members() {
		v := b.add(e.Key, model.Task)
		b.Nodes[v].Label = text.Label(e.Value.Text())
	}
	for _, e := range f["connectors"].Entries() {
		kinds := map[string]model.Kind{"xor": model.XOR, "and": model.AND, "or": model.OR}
		b.add(e.Key, kinds[e.Value.OneOf("connector type", "xor", "and", "or")])
	}
	for _, item := range f["silent"].List() {
		if v, ok := b.find(item, item.Name()); ok {
			b.Nodes[v].Silent = true
		}
	}
	for _, item := range f["arcs"].List() {
		ids := strings.Split(item.Text(), "->")
		if len(ids) < 2 {
			item.Fail("expected arcs as in \"a -> b -> c\", found %q", item.Text())
		}
		for i := 1; i < len(ids); i++ {
			from, hasFrom := b.find(item, text.ID(ids[i-1]))
			if to, hasTo := b.find(item, text.ID(ids[i])); hasFrom && hasTo {
				b.Arcs = append(b.Arcs, model.Arc{From: from, To: to})
			}
		}
	}
	return b.Process
}

// Write adds the sections for a net or an EPC to a project file.
func Write(file *yamlfile.Map, p *model.Process) error {
	if p.Notation == model.Net {
		writeNet(file, p)
		return nil
	}
	return writeEPC(file, p)
}

func writeNet(file *yamlfile.Map, p *model.Process) {
	sides := make([][3][]any, len(p.Nodes))
	for _, a := range p.Arcs {
		transition, place, side := a.To, a.From, 0
		if a.Inhibitor {
			side = 2
		} else if p.Nodes[a.From].Kind == model.Task {
			transition, place, side = a.From, a.To, 1
		}
		var item any = p.Nodes[place].ID
		if a.Weight > 1 {
			item = yamlfile.Inline(p.Nodes[place].ID, a.Weight)
		}
		sides[transition][side] = append(sides[transition][side], item)
	}
	net, places := yamlfile.Block(), yamlfile.Block()
	for v, n := range p.Nodes {
		if n.Label == n.ID {
			n.Label = ""
		}
		if n.Kind == model.Place {
			places.Set(n.ID, n.Label)
		} else {
			net.Put(n.ID, yamlfile.Inline("label", n.Label, "in", sides[v][0], "out", sides[v][1], "unless", sides[v][2], "silent", n.Silent))
		}
	}
	file.Set("net", net)
	file.Set("places", places)
}

func writeEPC(file *yamlfile.Map, p *model.Process) error {
	events, functions, connectors := yamlfile.Block(), yamlfile.Block(), yamlfile.Inline()
	var silent []string
	for _, n := range p.Nodes {
		if strings.Contains(n.ID, "->") {
			return fmt.Errorf("the id %q cannot stand in an arc of a project file", n.ID)
		}
		switch n.Kind {
		case model.Event:
			events.Put(n.ID, n.Label)
		case model.Task:
			functions.Put(n.ID, n.Label)
		default:
			connectors.Put(n.ID, n.Kind.String())
		}
		if n.Silent {
			silent = append(silent, n.ID)
		}
	}
	const longest = 8
	next, pred := p.Edges()
	var starts []int
	for v := range p.Nodes {
		if len(pred[v]) == 0 {
			starts = append(starts, v)
		}
	}
	var arcs yamlfile.Lines
	for _, first := range graph.Sorted(next.Order(starts)) {
		for len(next[first]) > 0 {
			chain := []string{p.Nodes[first].ID}
			for v := first; len(next[v]) > 0 && len(chain) < longest; {
				w := next[v][0]
				next[v], chain, v = slices.Delete(next[v], 0, 1), append(chain, p.Nodes[w].ID), w
			}
			arcs = append(arcs, strings.Join(chain, " -> "))
		}
	}
	file.Set("epc", yamlfile.Block("events", events, "functions", functions, "connectors", connectors, "silent", silent, "arcs", arcs))
	return nil
}
