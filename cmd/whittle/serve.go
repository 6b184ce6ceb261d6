package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/web"
)

func (a *app) serve() *cobra.Command {
	var address string
	c := &cobra.Command{
		Use:   "serve MODEL",
		Short: "Configure in a browser, beside the diagram",
		Long: `Serve shows the diagram, the decisions, the questionnaire and the findings on a page.
The first line of output is the address to open. Bound to anything but loopback, that
address carries a token. With --save the decisions are kept on disk as they are made.`,
		Example: `  whittle serve order.bpmn
  whittle serve purchasing.yaml --from lisbon.yaml --save lisbon.yaml
  whittle serve order.bpmn --addr 127.0.0.1:8080`,
		RunE: func(c *cobra.Command, args []string) error {
			s, err := a.startDialogue(c, args)
			if err != nil {
				return err
			}
			return a.interruptible(func(ctx context.Context) error {
				o := web.Options{Address: address, Timeout: a.timeout, Check: check.Options{Session: a.session, Timeout: 10 * time.Second}}
				if a.save != "" {
					o.Changed = a.saveDecisions
				}
				server, err := web.Listen(s, o)
				if err != nil {
					return err
				}
				a.out.Line("%s", server.URL)
				a.stdout.Flush()
				a.errors.Line("Open that address in a browser. Ctrl-C stops the server.")
				return server.Serve(ctx)
			})
		},
	}
	c.Flags().StringVar(&address, "addr", "127.0.0.1:0", "the `address` to listen on; port 0 picks a free one")
	return a.command(a.deciding(c), 1, 1)
}
