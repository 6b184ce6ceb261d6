package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/whittle-bpm/whittle/internal/text"
)

// A console is standard output and standard error. On a terminal it shows what lasting work is
// doing, in a line that makes way for anything else that is written.
type console struct {
	mu     sync.Mutex
	out    *bufio.Writer
	status io.Writer
	doing  string
	since  time.Time
	shown  bool
}

const (
	patience     = time.Second // before work says what it is doing
	tick         = 200 * time.Millisecond
	outputBuffer = 64 << 10 // bytes
)

func newConsole() *console {
	c := &console{out: bufio.NewWriterSize(os.Stdout, outputBuffer), status: os.Stderr}
	if isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb" {
		go func() {
			for now := range time.Tick(tick) {
				c.show(now)
			}
		}()
	}
	return c
}

// Doing names the work that begins. With "" none is shown.
func (c *console) Doing(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	if c.doing == "" {
		c.since = time.Now()
	}
	c.doing = fmt.Sprintf(format, args...)
}

func (c *console) show(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if waited := now.Sub(c.since); c.doing != "" && waited > patience {
		// Wrapping is off meanwhile, since a line that wraps cannot be erased.
		fmt.Fprintf(c.status, "\r\x1b[?7l%d s: %s\x1b[K\x1b[?7h", int(waited.Seconds()), text.Safe(c.doing))
		c.shown = true
	}
}

func (c *console) erase() {
	if c.shown {
		fmt.Fprint(c.status, "\r\x1b[K")
		c.shown = false
	}
}

// Write adds to standard output, which is buffered.
func (c *console) Write(data []byte) (int, error) { return c.through(c.out).Write(data) }

// works reports whether standard output can still be written to.
func (c *console) works() bool {
	_, err := c.Write(nil) // the buffer remembers its first error
	return err == nil
}

// Flush writes what is buffered.
func (c *console) Flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	return c.out.Flush()
}

// through returns a writer that takes its turn with the others.
func (c *console) through(w io.Writer) io.Writer { return turn{c, w} }

type turn struct {
	*console
	w io.Writer
}

func (t turn) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.erase()
	return t.w.Write(data)
}
