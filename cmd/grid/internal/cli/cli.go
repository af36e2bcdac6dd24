// Package cli is the grid command: it reads flags, calls the library and prints.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
	"github.com/pcgsgrid/pcgsgrid/internal/store"
)

// status is an exit status. As an error, it has nothing more to print.
type status int

const (
	failed     status = 1
	misused    status = 2
	incomplete status = 3
	regressed  status = 4
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A usageError is the caller's mistake.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// An app is one call of the command.
type app struct {
	stdout, stderr io.Writer
	options
	started bool // the flags and arguments were accepted
	repeats repeats
}

// Main runs the command, and returns its exit status. When ctx ends, a run ends
// with a report of what there is.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	defer a.closeHost()
	root := a.root()
	root.SetArgs(append([]string{}, args...))
	cmd, err := root.ExecuteContextC(ctx)
	a.sumUpWarnings()
	if err == nil {
		return 0
	}
	if s, ok := errors.AsType[status](err); ok {
		return int(s)
	}
	a.printError(err)
	if _, ok := errors.AsType[usageError](err); ok || !a.started {
		fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
		return int(misused)
	}
	return int(failed)
}

func (a *app) printError(err error) {
	for line := range strings.Lines(strings.TrimSpace("grid: " + err.Error())) {
		fmt.Fprintln(a.stderr, phrase.Printable(strings.TrimSpace(line)))
	}
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "grid",
		Short: "Compare solvers and preconditioners on your matrices, with every answer checked",
		Long: `grid solves each matrix with each preconditioner and each solver, its own or
yours, checks every answer against the true residual, and writes a static HTML
report. By default it runs Itoh and Sugihara's experiment on preconditioned CGS.

Exit status: 0 complete (a cell that fails to converge is a result), 1 error,
2 wrong usage, 3 incomplete but reported, 4 regression.`,
		Example: `  grid demo                 # generated matrices; needs no network
  grid advise my.mtx        # which solver and preconditioner to use
  grid run                  # the paper's 48 matrices
  grid run my.mtx folder/   # your own`,
		Version:          store.Version(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) { a.started, a.given = true, cmd.Flags().Changed },
	}
	// Only --version runs the template, so help and completion do not hash the executable.
	cobra.AddTemplateFunc("build", func() string {
		return fmt.Sprintf("%s, %s, %s/%s", store.BuildID(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	})
	root.SetVersionTemplate("grid version {{.Version}} (build {{build}})\n")
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(a.demoCommand(), a.adviseCommand(), a.runCommand(), a.fetchCommand(), a.collectCommand(), a.submitCommand(),
		a.reportCommand(), a.diffCommand(), a.pruneCommand(), a.solveCommand(), a.paperCommand())
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		cmd.Flags().BoolVarP(&a.quiet, "quiet", "q", false, "print no progress")
	}
	groupFlags(root)
	return root
}
