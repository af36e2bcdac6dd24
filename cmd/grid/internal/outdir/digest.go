package outdir

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"github.com/pcgsgrid/pcgsgrid/grid"
)

// abridged returns a run without the bulk that no comparison reads.
func abridged(run *grid.Run) *grid.Run {
	short := *run
	short.Rows = slices.Clone(run.Rows)
	for i := range short.Rows {
		row := &short.Rows[i]
		row.Notes, row.Cells = nil, slices.Clone(row.Cells)
		if row.Facts != nil {
			row.Facts = new(*row.Facts)
			row.Facts.Picture, row.Facts.PictureSize = nil, 0
		}
		for k := range row.Cells {
			c := &row.Cells[k]
			c.Reason = ""
			if s := c.Solve; s != nil {
				c.Solve = &grid.Solve{Iterations: s.Iterations, Seconds: s.Seconds, TrueError: s.TrueError, BackwardError: s.BackwardError, Native: s.Native}
			}
		}
	}
	return &short
}

// digestStart is how a digest begins. It ties the digest to the bytes of its results.json.
func digestStart(results []byte) []byte {
	return fmt.Appendf(nil, `{"of":"%d-%08x","run":`, len(results), crc32.ChecksumIEEE(results))
}

func writeDigest(w io.Writer, run *grid.Run, results []byte) error {
	data, err := json.Marshal(abridged(run))
	if err == nil {
		_, err = w.Write(slices.Concat(digestStart(results), data, []byte("}")))
	}
	return err
}

// digest reads what a comparison needs of a stored run: from digest.json, which saves
// decoding the whole run, or else from results.json.
func (d Dir) digest(id string) (*grid.Run, error) {
	// Load reports whatever is wrong with the run, and the digest is only a cache.
	results, _ := os.ReadFile(d.path("runs", id, jsonFile))
	data, _ := os.ReadFile(d.path("runs", id, digestFile))
	if data, current := bytes.CutPrefix(data, digestStart(results)); current {
		if run, err := grid.ReadJSON(bytes.NewReader(bytes.TrimSuffix(data, []byte("}")))); err == nil {
			return run, nil
		}
	}
	return d.Load(id)
}
