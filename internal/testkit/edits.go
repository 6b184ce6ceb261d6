package testkit

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file edits nets and EPCs at random, as people would whose copies drift apart.

// Labelled returns a copy in which the tasks and events have labels from a few, so that some repeat.
func Labelled(r *rand.Rand, p *model.Process, labels int) *model.Process {
	q := clone(p)
	for v := range q.Nodes {
		if n := &q.Nodes[v]; n.Kind == model.Task || n.Kind == model.Event {
			n.Label = n.Kind.String() + " " + strconv.Itoa(r.IntN(labels))
		}
	}
	return q
}

func clone(p *model.Process) *model.Process {
	q, _, _ := p.Subset(model.All, model.All)
	return q
}

// Shuffled returns a copy with other ids, and with its nodes and arcs in another order.
func Shuffled(r *rand.Rand, p *model.Process) *model.Process {
	q := clone(p)
	place := r.Perm(len(p.Nodes))
	for v, n := range p.Nodes {
		n.ID = "n" + strconv.Itoa(place[v])
		q.Nodes[place[v]] = n
	}
	for i, a := range p.Arcs {
		q.Arcs[i].From, q.Arcs[i].To = place[a.From], place[a.To]
	}
	r.Shuffle(len(q.Arcs), func(i, k int) { q.Arcs[i], q.Arcs[k] = q.Arcs[k], q.Arcs[i] })
	return q
}

func addNode(p *model.Process, n model.Node) int {
	n.ID = p.Fresh()("x")
	p.Nodes = append(p.Nodes, n)
	return len(p.Nodes) - 1
}

// Renested returns a copy in which some branches of a connector or a place have one of their own.
func Renested(r *rand.Rand, p *model.Process) *model.Process {
	q := clone(p)
	in, out := arcsAt(q)
	for _, v := range r.Perm(len(q.Nodes)) {
		kind := q.Nodes[v].Kind
		joins := r.IntN(2) == 0 || q.Notation == model.Net
		arcs := out[v]
		if joins {
			arcs = in[v]
		}
		isWeighted := func(i int) bool { return q.Arcs[i].Weight > 1 }
		branches := (kind.IsConnector() || kind == model.Place) && len(arcs) > 1
		if !branches || slices.ContainsFunc(slices.Concat(in[v], out[v]), isWeighted) {
			continue
		}
		inner := addNode(q, model.Node{Kind: kind})
		for _, k := range r.Perm(len(arcs))[:1+r.IntN(len(arcs))] {
			if joins {
				q.Arcs[arcs[k]].To = inner
			} else {
				q.Arcs[arcs[k]].From = inner
			}
		}
		switch {
		case kind == model.Place:
			t := addNode(q, model.Node{Kind: model.Task, Silent: true})
			q.Arcs = append(q.Arcs, model.Arc{From: inner, To: t}, model.Arc{From: t, To: v})
		case joins:
			q.Arcs = append(q.Arcs, model.Arc{From: inner, To: v})
		default:
			q.Arcs = append(q.Arcs, model.Arc{From: v, To: inner})
		}
		break
	}
	return q
}

// Edited returns a well-formed copy with one edit, which may or may not change its runs.
func Edited(r *rand.Rand, p *model.Process) *model.Process {
	for {
		q := clone(p)
		edit(r, q)
		if WellFormed(q) {
			return q
		}
	}
}

// The kinds of edit.
const (
	retype = iota
	swapLabels
	redirectArc
	dropArc
	addJump
	insertTask
	relabel
	kindsOfEdit
)

// edit makes one edit. It draws again if the kind of edit does not fit the nodes and the arc drawn.
func edit(r *rand.Rand, p *model.Process) {
	v, w := r.IntN(len(p.Nodes)), r.IntN(len(p.Nodes))
	i := r.IntN(len(p.Arcs))
	n, other := &p.Nodes[v], &p.Nodes[w]
	a := p.Arcs[i]
	has := func(from, to int) bool {
		return slices.ContainsFunc(p.Arcs, func(a model.Arc) bool { return a.From == from && a.To == to })
	}
	fresh := model.Node{Kind: model.Task, Label: "new " + strconv.Itoa(r.IntN(3))}
	choice := r.IntN(kindsOfEdit)
	switch {
	case choice == retype && n.Kind.IsConnector():
		n.Kind = Pick(r, []model.Kind{model.XOR, model.AND, model.OR})
	case choice == swapLabels && n.Kind == other.Kind:
		n.Label, other.Label = other.Label, n.Label
	case choice == redirectArc && n.Kind == p.Nodes[a.To].Kind && !has(a.From, v) && v != a.From:
		p.Arcs[i].To = v
	case choice == dropArc && len(p.Arcs) > 2:
		p.Arcs = slices.Delete(p.Arcs, i, i+1)
	case choice == addJump && n.Kind.IsConnector() && other.Kind.IsConnector() && v != w && !has(v, w):
		p.Arcs = append(p.Arcs, model.Arc{From: v, To: w})
	case choice == addJump && n.Kind == model.Place && other.Kind == model.Place:
		t := addNode(p, fresh)
		p.Arcs = append(p.Arcs, model.Arc{From: v, To: t}, model.Arc{From: t, To: w})
	case choice == insertTask && p.Notation != model.Net:
		t := addNode(p, fresh)
		p.Arcs[i].To = t
		p.Arcs = append(p.Arcs, model.Arc{From: t, To: a.To})
	case choice == insertTask && p.Nodes[a.To].Kind == model.Place:
		place := addNode(p, model.Node{Kind: model.Place})
		t := addNode(p, fresh)
		p.Arcs[i].To = place
		p.Arcs = append(p.Arcs, model.Arc{From: place, To: t}, model.Arc{From: t, To: a.To})
	case choice == relabel && n.Kind == model.Task && !n.Silent:
		n.Label += "s"
	default:
		edit(r, p)
	}
}
