package eventlog

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

func read(t *testing.T, content string, o Options) string {
	log, err := Read(t.Context(), testkit.Write(t, "log", content), o)
	if err != nil {
		return err.Error()
	}
	var cases []string
	for _, c := range log.Cases {
		cases = append(cases, fmt.Sprint(c.Count, "x ", c.Name, graph.Pick(log.Activities, c.Steps)))
	}
	return strings.Join(cases, " ")
}

func xes(events ...string) string {
	var b strings.Builder
	for _, e := range events {
		name, phase, _ := strings.Cut(e, "+")
		fmt.Fprintf(&b, `<event><string key="concept:name" value="%s"/>`, name)
		fmt.Fprintf(&b, `<string key="lifecycle:transition" value="%s"/></event>`, phase)
	}
	return "<log><trace>" + b.String() + "</trace></log>"
}

func TestRead(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	packer.Write([]byte(xes("a", "b")))
	packer.Close()
	const header = "case,activity,time\n"
	const list = `<list key="k"><string key="concept:name" value="x"/></list>`
	const celonis = "_CASE_KEY;ACTIVITY_EN;EVENTTIME;_SORTING\n"
	const disco = "Case ID,Activity,Start Timestamp,Complete Timestamp\n"
	for name, c := range map[string]struct {
		content, want string
		options       Options
	}{
		"gzipped":         {content: packed.String(), want: "1x trace 1[a b]"},
		"gzipped and cut": {content: packed.String()[:packed.Len()-20], want: "cut short"},
		"complete only":   {content: xes("a+start", "b+start", "b+COMPLETE", "a+complete"), want: "[b a]"},
		"none complete":   {content: xes("a+open", "a+closed"), want: "[a a]"},
		"other attribute": {
			content: xes("a+open", "a+closed"), want: "[open closed]", options: Options{Activity: phaseKey},
		},
		"nested attribute": {content: strings.Replace(xes("a"), "</event>", list+"</event>", 1), want: "[a]"},
		"not a log":        {content: "<pnml/>", want: ":1: this is no XES log"},
		"interleaved":      {content: header + "NA,b,2\nx,a,1\nNA,a,1\nx,b,5\n", want: "2x NA[a b]"},
		"ties keep order":  {content: header + "1,b,2025-01-01\n1,a,2025-01-01\n", want: "[b a]"},
		"time zones": {
			content: header + "1,b,2025-01-01T09:00:00Z\n1,a,2025-01-01T10:00:00+02:00\n", want: "[a b]",
		},
		"twelve hours":     {content: header + "1,b,1/31/2025 1:00 PM\n1,a,1/31/2025 12:30 AM\n", want: "[a b]"},
		"Celonis":          {content: celonis + "1;b;2025-01-01;20\n1;a;2025-01-01;3\n", want: "[a b]"},
		"Disco":            {content: disco + "1,b,1,4\n1,a,2,3\n", want: "[a b]"},
		"day told by rest": {content: header + "1,b,01/03/2025\n1,a,02/02/2025\n2,a,13/01/2025\n", want: "1[a b]"},
		"day ambiguous":    {content: header + "1,b,01/03/2025\n1,a,02/02/2025\n", want: "ambiguous"},
		"month first": {
			content: header + "1,b,01/03/2025\n1,a,02/02/2025\n", want: "[b a]", options: Options{Dates: "mdy"},
		},
		"no matter":    {content: header + "1,b,01/03/2025\n1,a,01/02/2025\n", want: "[a b]"},
		"no time":      {content: header + "1,a,soon\n", want: `:2: "soon" is no time`},
		"last row cut": {content: "case,activity,time,cost\n1,a,1,5\n1,b,2", want: ":3: the file is cut short"},
	} {
		if got := read(t, c.content, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
