package analysis

import (
	"fmt"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/report/phrase"
)

// inputBanners say where the system that was solved may not be the one that the reader has in mind.
func inputBanners(run *grid.Run) (banners []string) {
	if names := rowsWhere(run, func(f *grid.Facts) bool { return f.OneTriangle }); names != "" {
		banners = append(banners, "Only one triangle has entries in "+names+", and it was used as it stands. If it is half of a symmetric matrix, add symmetric=yes, and if not, symmetric=no.")
	}
	if names := rowsWhere(run, func(f *grid.Facts) bool { return f.Complex }); names != "" {
		banners = append(banners, "The system is complex in "+names+". The iterations of built-in solvers are those of its real form, of order 2n.")
	}
	return banners
}

// rowsWhere names the first few rows whose facts pass a test, and counts the rest.
func rowsWhere(run *grid.Run, passes func(*grid.Facts) bool) string {
	const most = 5
	var names []string
	for _, row := range run.Rows {
		if row.Facts != nil && passes(row.Facts) {
			names = append(names, row.Name)
		}
	}
	if len(names) > most {
		names = append(names[:most-1], fmt.Sprint(len(names)-most+1, " more"))
	}
	return phrase.List(names)
}
