package bdd

import (
	"fmt"
	"math/big"
	"slices"
	"testing"
)

func TestAManagerWithoutVariablesHasTheConstants(t *testing.T) {
	managers := map[string]func() *Manager{
		"zero manager":       func() *Manager { return new(Manager) },
		"zero options":       func() *Manager { return New(Options{}) },
		"negative variables": func() *Manager { return New(Options{Variables: -1}) },
	}
	both := []Node{False, True}
	// Each gets a manager of its own, so that each is once the first call.
	claims := map[string]func(m *Manager) bool{
		"All":        func(m *Manager) bool { return m.All(True, True) == True && m.All(both...) == False },
		"Ite":        func(m *Manager) bool { return m.Ite(False, False, True) == True },
		"Exists":     func(m *Manager) bool { return m.Exists(True, True) == True },
		"Restrict":   func(m *Manager) bool { return m.Restrict(False, True) == False },
		"Intersects": func(m *Manager) bool { return m.Intersects(True, True) },
		"Len":        func(m *Manager) bool { return m.Len() == 1 },
		"Forced":     func(m *Manager) bool { return len(m.Forced(True)) == 0 },
		"Possible":   func(m *Manager) bool { return slices.Equal(m.Possible(True, both), []bool{false, true}) },
		"Solution":   func(m *Manager) bool { return m.Solution(True) != nil && m.Solution(False) == nil },
		"Eval":       func(m *Manager) bool { return m.Eval(True, nil) },
		"Count":      func(m *Manager) bool { return m.Count(True).Int64() == 1 },
		"With":       func(m *Manager) bool { return fmt.Sprint(m.Census(True, nil).With(both)) == "[0 1]" },
		"Nth":        func(m *Manager) bool { return m.Census(True, nil).Nth(new(big.Int)) != nil },
		"Collect": func(m *Manager) bool {
			m.Collect(True)
			return m.Len() == 1
		},
		"Release": func(m *Manager) bool {
			m.Release()
			next := New(Options{Variables: 2})
			return next.Count(next.Var(0)).Int64() == 2
		},
	}
	for kind, fresh := range managers {
		for name, holds := range claims {
			m := fresh()
			if !holds(m) || m.Err() != nil {
				t.Errorf("%s: %s is wrong, error %v", kind, name, m.Err())
			}
		}
	}
}

func TestAVariableThatIsNotThereIsNamedAsTheFault(t *testing.T) {
	defer func() {
		if got := recover(); got != "bdd: variable out of range" {
			t.Errorf("got %v", got)
		}
	}()
	new(Manager).Var(0)
}

func TestTheZeroCensusHasNoSolutions(t *testing.T) {
	var c Census
	if c.Total().Sign() != 0 || c.Nth(new(big.Int)) != nil || c.With([]Node{True})[0].Sign() != 0 {
		t.Error("it has some")
	}
}

func TestAShortListIgnoresOnlyWhatItMarks(t *testing.T) {
	m := New(Options{Variables: 3})
	for want, ignore := range map[int64][]bool{4: {}, 2: {true}} {
		if got := m.Census(m.Var(2), ignore).Total(); got.Int64() != want {
			t.Errorf("ignoring %v: %v, want %d", ignore, got, want)
		}
	}
}
