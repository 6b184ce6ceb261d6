package main

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"whittle": main}) }

// TestScripts runs testdata/script. Scripts find examples/, cases/, bpmn/ and written/ in their folder.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(e *testscript.Env) error {
			e.Setenv("CORPUS", os.Getenv("WHITTLE_CORPUS"))
			for _, folder := range []string{"cases", "bpmn", "written"} {
				if err := os.CopyFS(filepath.Join(e.WorkDir, folder), os.DirFS("../../testdata/"+folder)); err != nil {
					return err
				}
			}
			return os.CopyFS(filepath.Join(e.WorkDir, "examples"), os.DirFS("../../examples"))
		},
		Condition: func(name string) (bool, error) { return name == "corpus" && os.Getenv("WHITTLE_CORPUS") != "", nil },
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "encode": encode},
	})
}

// exits STATUS COMMAND... runs a command that must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		failure, ok := err.(*exec.ExitError)
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = failure.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// encode ENCODING FROM TO copies a file as another system would have saved it.
func encode(ts *testscript.TestScript, _ bool, args []string) {
	content := ts.ReadFile(args[1])
	data, err := charmap.Windows1252.NewEncoder().Bytes([]byte(content))
	switch args[0] {
	case "utf-16":
		data, err = binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+content)))
	case "bom":
		data, err = []byte("\ufeff"+content), nil
	}
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), data, 0o666))
}
