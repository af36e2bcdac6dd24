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
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
