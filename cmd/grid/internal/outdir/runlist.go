package outdir

import (
	"encoding/json"
	"os"

	"github.com/pcgsgrid/pcgsgrid/cmd/grid/internal/runlist"
)

// list reads each run's entry from counts.json, which saves reading the whole run.
func (d Dir) list(ids []string) (all runlist.List) {
	for _, id := range ids {
		var s runlist.Entry
		if data, err := os.ReadFile(d.path("runs", id, countsFile)); err != nil || json.Unmarshal(data, &s) != nil {
			run, err := d.Load(id)
			if err != nil {
				d.Warn("passing over a run: " + err.Error())
				continue
			}
			s = runlist.Summarise(run)
		}
		s.ID = id
		all = append(all, s)
	}
	return all
}

func (d Dir) listPage(l runlist.List) file { return page(d.path("runs", reportFile), l.Page()) }
