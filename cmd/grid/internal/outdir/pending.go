package outdir

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
)

// A Pending run is work that is in the store and in no stored run: a shard that
// is not collected yet, or a run that goes on or was killed. Its file lies in the
// store, so that it is copied with it, and tells prune which cells that work uses.
type Pending struct {
	Shard  int      `json:"shard,omitempty"`
	Shards int      `json:"shards,omitempty"`
	Run    grid.Run `json:"run"` // without its cells
	path   string
}

const pendingExtension = ".run"

func (d Dir) pendingFolder() string { return filepath.Join(d.Cells(), "pending") }

// gridName is the same for the shards of a grid and for the run that collects them.
func gridName(run *grid.Run) string {
	h, s := sha256.New(), run.Settings
	// These change no key of the store.
	s.TrueTol, s.ErrorTol, s.Div, s.CellTimeout, s.IterationFactor = 0, 0, 0, 0, 0
	_ = json.NewEncoder(h).Encode(s) // settings that passed their check
	fmt.Fprintln(h, run.Build.ID)
	for _, row := range run.Rows {
		fmt.Fprintf(h, "%q\n", row.Name)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

// Hold records a shard, or with shards = 0 a snapshot of a whole run, as pending.
func (d Dir) Hold(run *grid.Run, shard, shards int) error {
	p := Pending{Shard: shard, Shards: shards, Run: *run}
	p.Run.Rows = slices.Clone(run.Rows)
	for i := range p.Run.Rows {
		p.Run.Rows[i].Cells = nil
	}
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	name := fmt.Sprintf("%s-%d-of-%d%s", gridName(run), shard, shards, pendingExtension)
	return atomicfile.Write(filepath.Join(d.pendingFolder(), name), atomicfile.Bytes(data))
}

// pending reads the pending runs whose files' names start with prefix.
func (d Dir) pending(prefix string) (all []Pending) {
	entries, _ := os.ReadDir(d.pendingFolder()) // absent until a run is held
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), prefix) || filepath.Ext(e.Name()) != pendingExtension {
			continue
		}
		p := Pending{path: filepath.Join(d.pendingFolder(), e.Name())}
		data, err := os.ReadFile(p.path)
		if err == nil {
			err = json.Unmarshal(data, &p)
		}
		if err != nil {
			d.Warn(fmt.Sprintf("passing over %s: %v", p.path, err))
			continue
		}
		all = append(all, p)
	}
	return all
}

// PendingFor returns the pending runs of the same build, settings and matrix names as run.
func (d Dir) PendingFor(run *grid.Run) []Pending { return d.pending(gridName(run)) }

// release forgets the pending work that a stored run now answers for. The shards
// of an incomplete run stay pending, since more of them may follow.
func (d Dir) release(run *grid.Run) {
	for _, p := range d.PendingFor(run) {
		if (p.Shards == 0 || run.Complete()) && !slices.ContainsFunc(p.Run.Rows, func(row grid.Row) bool { return !shows(run, row) }) {
			_ = os.Remove(p.path) // else prune will
		}
	}
}

// shows reports whether run has read the same problem as row, if that was read at all.
func shows(run *grid.Run, row grid.Row) bool {
	return row.Facts == nil || slices.ContainsFunc(run.Rows, func(r grid.Row) bool {
		return r.Facts != nil && r.Facts.Hash == row.Facts.Hash && r.Facts.RHSHash == row.Facts.RHSHash && r.Facts.ExactHash == row.Facts.ExactHash &&
			r.Facts.Side.Hash == row.Facts.Side.Hash
	})
}
