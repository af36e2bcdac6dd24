package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroups orders the help, the common flags first. A flag that is in no group is the
// command's own, and comes before them all.
var flagGroups = []struct{ heading, flags string }{
	{"Common flags", "precond variant rhs out list jobs quiet help"},
	{"Outside methods", "petsc python exec interpreter ranks launcher"},
	{"Scaling, ordering and trials", "scale order trials exact"},
	{"Stopping and judging", "tol true-tol error-tol max-iter stop give-up div"},
	{"Time and memory", "cell-timeout deadline memory"},
	{"Nightly runs", "fail-on-regression baseline iteration-factor junit fresh shard"},
	{"Where matrices come from", "matrix-dir offline cache-dir mirror max-rows max-entries max-bytes"},
}

// fewFlags is the most that read well as one list.
const fewFlags = 16

// groupFlags makes the help of a command, and of those under it, show its flags under headings.
func groupFlags(root *cobra.Command) {
	cobra.AddTemplateFunc("grouped", groupedUsages)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "Flags:\n{{.LocalFlags.FlagUsages", "{{grouped .LocalFlags", 1))
}

func groupedUsages(flags *pflag.FlagSet) string {
	var own []string
	flags.VisitAll(func(f *pflag.Flag) { own = append(own, f.Name) })
	if len(own) <= fewFlags {
		return "Flags:\n" + flags.FlagUsages()
	}
	section := func(heading string, names []string) string {
		group := pflag.NewFlagSet(heading, pflag.ContinueOnError)
		group.SortFlags = false
		for _, name := range names {
			if f := flags.Lookup(name); f != nil {
				group.AddFlag(f)
			}
		}
		if !group.HasAvailableFlags() {
			return ""
		}
		const width = 120
		return heading + ":\n" + group.FlagUsagesWrapped(width) + "\n"
	}
	text := ""
	for _, g := range flagGroups {
		names := strings.Fields(g.flags)
		text += section(g.heading, names)
		own = slices.DeleteFunc(own, func(name string) bool { return slices.Contains(names, name) })
	}
	return section("Flags of this command", own) + text
}
