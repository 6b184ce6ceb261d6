package petri_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/petri"
)

func TestTheZeroNetLacksASourceAndASink(t *testing.T) {
	var net petri.Net
	r, err := net.Check(t.Context(), petri.Options{})
	if err != nil || r.WellFormed || r.Sound || len(r.Faults) != 2 {
		t.Fatalf("%+v, %v", r, err)
	}
	if r.Faults[0].Code != petri.NoSource || r.Faults[1].Code != petri.NoSink {
		t.Errorf("faults %v", r.Faults)
	}
	if len(net.Sources())+len(net.Sinks()) > 0 {
		t.Errorf("sources %v, sinks %v", net.Sources(), net.Sinks())
	}
}

func TestBadArcsAreNamed(t *testing.T) {
	for name, bad := range map[string]petri.Arc{
		"zero":                   {},
		"past the last node":     {From: 1, To: 3},
		"before the first node":  {From: -1, To: 0},
		"negative weight":        {From: 0, To: 1, Weight: -1},
		"inhibitor into a place": {From: 1, To: 2, Inhibitor: true},
	} {
		net := sketch("ptp", [2]int{0, 1}, [2]int{1, 2})
		net.Arcs = append(net.Arcs, bad)
		_, err := net.Check(t.Context(), petri.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "arc 2 ") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestArcsOutOfTheNetMakeNoSourceOrSink(t *testing.T) {
	net := sketch("ptp", [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 9}, [2]int{9, 0})
	if !slices.Equal(net.Sources(), []int{0}) || !slices.Equal(net.Sinks(), []int{2}) {
		t.Errorf("sources %v, sinks %v", net.Sources(), net.Sinks())
	}
}
