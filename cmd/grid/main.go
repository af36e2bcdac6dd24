// Grid evaluates preconditioned CGS on sparse matrices, and writes an HTML report.
// Run "grid --help", or see docs/commands.md.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal ends the run with a report. A second one kills it.
	context.AfterFunc(ctx, stop)
	// So does a hang-up, except under nohup. The terminal and the shell may each send
	// one, so a second does nothing.
	if !signal.Ignored(syscall.SIGHUP) {
		ctx, _ = signal.NotifyContext(ctx, syscall.SIGHUP)
	}
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
