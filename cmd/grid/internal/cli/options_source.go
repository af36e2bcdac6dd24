package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/source/fetch"
	"github.com/pcgsgrid/pcgsgrid/internal/matfile"
)

// sourceOptions say where matrices come from.
type sourceOptions struct {
	list, rhs, cacheDir, mirror string
	matrixDirs                  []string
	offline                     bool
	// allColumns reads every column of a b that has several.
	allColumns bool
	limits     matfile.Limits
}

// listFlag adds the flags of a command that takes many matrices.
func (o *options) listFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.list, "list", "", "take the matrices from this `FILE` (default ./matrices.txt, else the paper's 48)")
	o.rhsFlag(cmd)
}

func (o *options) rhsFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.rhs, "rhs", "", "take b from this `FILE`, or with \"included\" the b that comes with the matrix (default A·x)")
}

func (o *options) sourceFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringArrayVar(&o.matrixDirs, "matrix-dir", nil, "look for named matrices in this `DIR` first; repeatable (default $GRID_MATRIX_DIR)")
	f.StringVar(&o.cacheDir, "cache-dir", "", "keep downloads in this `DIR` (default pcgsgrid in your cache folder)")
	f.StringVar(&o.mirror, "mirror", fetch.DefaultMirror, "download from this `URL`")
	f.BoolVar(&o.offline, "offline", false, "download nothing")
	o.limits = matfile.DefaultLimits
	f.Int64Var(&o.limits.Rows, "max-rows", o.limits.Rows, "refuse a matrix of more than `N` rows")
	f.Int64Var(&o.limits.Entries, "max-entries", o.limits.Entries, "refuse a matrix of more than `N` entries")
	f.Var((*size)(&o.limits.Bytes), "max-bytes", "refuse a file that unpacks to more than this `SIZE`")
	_ = cmd.MarkFlagDirname("matrix-dir")
	_ = cmd.MarkFlagDirname("cache-dir")
}

func (o *options) dirs() []string {
	if len(o.matrixDirs) > 0 {
		return o.matrixDirs
	}
	return filepath.SplitList(os.Getenv("GRID_MATRIX_DIR"))
}
