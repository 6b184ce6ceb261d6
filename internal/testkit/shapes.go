package testkit

import (
	"fmt"
	"strings"
)

// Models of one awkward shape each, for seeing how work grows with size.

// WideNet returns a PNML net of tasks that all run in parallel.
func WideNet(tasks int) string {
	var b strings.Builder
	b.WriteString(`<pnml><net id="wide" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">`)
	b.WriteString(`<place id="start"/><place id="end"/><transition id="fork"/><transition id="meet"/>`)
	chain := func(ids ...string) {
		for k, to := range ids[1:] {
			fmt.Fprintf(&b, `<arc id="%[1]s-%[2]s" source="%[1]s" target="%[2]s"/>`+"\n", ids[k], to)
		}
	}
	chain("start", "fork")
	chain("meet", "end")
	for i := range tasks {
		fmt.Fprintf(&b, `<place id="p%[1]d"/><place id="q%[1]d"/>`, i)
		fmt.Fprintf(&b, `<transition id="t%[1]d"><name><text>Task %[1]d</text></name></transition>`, i)
		chain("fork", fmt.Sprint("p", i), fmt.Sprint("t", i), fmt.Sprint("q", i), "meet")
	}
	return b.String() + "</page></net></pnml>\n"
}

// A sketch is a BPMN process without a diagram.
type sketch struct {
	strings.Builder
	elements int
}

func (s *sketch) add(element, attributes string) string {
	s.elements++
	fmt.Fprintf(s, `<%s id="n%d" %s/>`+"\n", element, s.elements, attributes)
	return fmt.Sprint("n", s.elements)
}

func (s *sketch) task() string { return s.add("task", fmt.Sprintf(`name="Task %d"`, s.elements)) }

// chain connects nodes, and returns the last.
func (s *sketch) chain(ids ...string) string {
	for k, to := range ids[1:] {
		s.add("sequenceFlow", fmt.Sprintf(`sourceRef=%q targetRef=%q`, ids[k], to))
	}
	return ids[len(ids)-1]
}

// sketched returns a file with what body draws after the start. body returns its last node.
func sketched(body func(s *sketch, start string) string) string {
	s := new(sketch)
	s.chain(body(s, s.add("startEvent", "")), s.add("endEvent", ""))
	return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" id="d" targetNamespace="urn:sketch">` +
		`<process id="sketch">` + s.String() + "</process></definitions>\n"
}

// Sequence returns BPMN tasks in a row.
func Sequence(tasks int) string {
	return sketched(func(s *sketch, last string) string {
		for range tasks {
			last = s.chain(last, s.task())
		}
		return last
	})
}

// WideChoice returns a BPMN choice among tasks.
func WideChoice(tasks int) string {
	return sketched(func(s *sketch, start string) string {
		split, join := s.chain(start, s.add("exclusiveGateway", "")), s.add("exclusiveGateway", "")
		for range tasks {
			s.chain(split, s.task(), join)
		}
		return join
	})
}

// Reminders returns BPMN tasks in a row, each with a side path that does not interrupt it.
func Reminders(tasks int) string {
	return sketched(func(s *sketch, last string) string {
		for range tasks / 2 {
			last = s.chain(last, s.task())
			reminder := s.add("boundaryEvent", fmt.Sprintf(`attachedToRef=%q cancelActivity="false"`, last))
			s.chain(reminder, s.task(), s.add("endEvent", ""))
		}
		return last
	})
}

// DeepBlocks returns BPMN blocks inside one another, each beside one task.
func DeepBlocks(tasks int) string {
	return sketched(func(s *sketch, start string) string {
		entry := s.task()
		exit := entry
		for i := range tasks - 1 {
			gateway := [2]string{"parallelGateway", "exclusiveGateway"}[i%2]
			split, join := s.add(gateway, ""), s.add(gateway, "")
			s.chain(split, s.task(), join)
			s.chain(split, entry)
			entry, exit = split, s.chain(exit, join)
		}
		s.chain(start, entry)
		return exit
	})
}
