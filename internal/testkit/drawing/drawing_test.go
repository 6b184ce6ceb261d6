package drawing

import (
	"strings"
	"testing"
)

// sketch returns one pool with some paths. A node's name begins with the initial of its tag.
func sketch(paths ...string) *Model {
	tags := map[byte]string{
		's': "startEvent", 'e': "endEvent", 't': "task",
		'x': "exclusiveGateway", 'p': "parallelGateway", 'i': "inclusiveGateway",
	}
	m := &Model{Pools: []string{"pool"}}
	for _, path := range paths {
		ids := strings.Fields(path)
		for k, id := range ids {
			if m.Node(id) == nil {
				m.Nodes = append(m.Nodes, &Node{ID: id, Tag: tags[id[0]], Pool: "pool", Interrupting: true})
			}
			if k > 0 {
				m.Flows = append(m.Flows, &Flow{ID: ids[k-1] + "_" + id, From: ids[k-1], To: id})
			}
		}
	}
	return m
}

func TestPlayOnBlocks(t *testing.T) {
	const maxStates = 1000
	for _, c := range []struct {
		split, join     string
		safe, completes bool
	}{
		{"x1", "x2", true, true},
		{"p1", "p2", true, true},
		{"i1", "i2", true, true},
		{"x1", "p2", true, false},
		{"p1", "x2", false, false},
	} {
		drawn := sketch("s "+c.split+" t1 "+c.join+" e", c.split+" t2 "+c.join)
		m, err := Parse([]byte(drawn.XML()))
		if err != nil {
			t.Fatal(err)
		}
		o := m.Play(nil, maxStates)
		if !m.WellFormed() || o.Safe != c.safe || o.Completes != c.completes || o.Sound() != c.completes {
			t.Errorf("%s into %s: got %+v", c.split, c.join, o)
		}
	}
}

func TestALoopWithNoWayOutIsNotWellFormed(t *testing.T) {
	if sketch("s x1 e", "x1 x2 t x2").WellFormed() {
		t.Error("it passes")
	}
}

func TestReplayShowsADeadlock(t *testing.T) {
	m := sketch("s x t1 p e", "x t2 p")
	r, err := m.Replay([]string{"s", "x", "t1"})
	if err != nil || !r.Shows("deadlock") {
		t.Errorf("no deadlock is shown: %v", err)
	}
	if _, err := m.Replay([]string{"s", "t1"}); err == nil {
		t.Error("t1 fires before its gateway")
	}
}
