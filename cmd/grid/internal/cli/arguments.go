package cli

import (
	"context"
	"os"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source"
	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/matlist"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
)

// parseArguments reads each argument as a line of a list, or as an option such as
// rhs=b.txt of the matrix before it. The name of an existing file is never read as
// options or a comment.
func parseArguments(args []string) (items []matlist.Item, err error) {
	for _, arg := range args {
		name, value, _ := strings.Cut(arg, "=")
		item := matlist.Item{Target: arg}
		switch _, absent := os.Stat(arg); {
		case absent == nil:
		case len(items) > 0 && name != arg && matlist.IsOption(name):
			last := &items[len(items)-1]
			if _, absent := os.Stat(value); absent == nil { // the shell has done the quoting
				err = last.Set(name, value)
			} else {
				err = last.SetAll(arg)
			}
			if err != nil {
				return nil, usagef("%q: %w", arg, err)
			}
			continue
		default:
			if item, err = matlist.ParseLine(arg); err != nil {
				return nil, usagef("%q: %w", arg, err)
			}
		}
		items = append(items, item)
	}
	return items, nil
}

// checkQueries finds a mistake in a query before any work starts.
func checkQueries(items []matlist.Item) error {
	for _, item := range items {
		if !source.IsQuery(item) {
			continue
		}
		if _, err := catalog.ParseQuery(item.Target); err != nil {
			return usagef("%s: %w", strings.TrimPrefix(item.Where+": "+item.Target, ": "), err)
		}
	}
	return nil
}

// findNow finds the matrices of the arguments for a command that stores nothing,
// and so can take standard input and pipes. Here --rhs replaces any rhs=. The rows
// can be loaded until release is called, which is needed only if there is no error.
func (a *app) findNow(ctx context.Context, args []string) (found []source.Found, release func(), err error) {
	items, r, err := a.request(args)
	if err != nil {
		return nil, nil, err
	}
	if a.rhs != "" {
		for k := range items {
			items[k].RHS = ""
		}
	}
	r.Pipes, r.AllColumns = new(source.Pipes), a.allColumns
	return a.resolve(ctx, r, items), r.Pipes.Release, nil
}
