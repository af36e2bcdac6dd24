package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pcgsgrid/pcgsgrid/grid"
	"github.com/pcgsgrid/pcgsgrid/internal/catalog"
	"github.com/pcgsgrid/pcgsgrid/internal/store/atomicfile"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// sizeFromName reports whether a matrix's size comes from a formula or the
// catalogue, and so is the same on a node that cannot read its file.
func sizeFromName(m grid.Matrix) bool {
	entry, known := catalog.Find(m.Name)
	return m.Generated || known && strings.HasPrefix(m.Source, "SuiteSparse "+entry.ID+",")
}

// A sizeList is the matrices as submit found them. With it, all the shards of an
// array balance the same rows by the same sizes, whatever their nodes can read.
type sizeList []listedSize

type listedSize struct {
	Name   string `json:"name"`
	N      int    `json:"n"`
	Stored int64  `json:"stored"`
}

// sizesFlag names the file of a sizeList to a shard. It is not for users.
const sizesFlag = "sizes"

func writeSizes(path string, matrices []grid.Matrix) error {
	var list sizeList
	for _, m := range matrices {
		list = append(list, listedSize{m.Name, m.N, m.Stored})
	}
	data, err := json.Marshal(list)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, atomicfile.Bytes(data))
}

func readSizes(path string) (list sizeList, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &list)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the sizes that grid submit left in %s: %w; submit again", path, err)
	}
	return list, nil
}

func (l sizeList) has(m grid.Matrix) bool {
	return slices.ContainsFunc(l, func(s listedSize) bool { return s.Name == m.Name })
}

// impose returns the listed matrices, in their order and with their sizes, and then any others.
func (l sizeList) impose(matrices []grid.Matrix) (imposed []grid.Matrix) {
	for _, s := range l {
		m := grid.Matrix{Name: s.Name, Load: func(context.Context) (grid.Problem, error) {
			return grid.Problem{}, fmt.Errorf("%s was there when the jobs were submitted, and this node does not find it", s.Name)
		}}
		if i := slices.IndexFunc(matrices, func(m grid.Matrix) bool { return m.Name == s.Name }); i >= 0 {
			m = matrices[i]
		}
		m.N, m.Stored = s.N, s.Stored
		imposed = append(imposed, m)
	}
	return append(imposed, slices.DeleteFunc(slices.Clone(matrices), l.has)...)
}

// explainGaps gives a collected run the reason for its missing cells, where a
// shard left word that it could not read their matrix.
func (a *app) explainGaps(run *grid.Run) {
	for _, p := range a.outDir().PendingFor(run) {
		for i, theirs := range p.Run.Rows {
			if p.Shards == 0 || theirs.Error == "" || i >= len(run.Rows) || run.Rows[i].Error != "" {
				continue
			}
			why, missing := fmt.Sprintf("shard %d/%d could not read %s: %s", p.Shard, p.Shards, theirs.Name, theirs.Error), false
			for k := range run.Rows[i].Cells {
				c := &run.Rows[i].Cells[k]
				missing = missing || !c.Complete()
				if c.Status == score.Unavailable && !c.Complete() {
					c.Cause, c.Reason = score.CauseNoMatrix, "not in the store; "+why
				}
			}
			if missing {
				a.warn(why)
			}
		}
	}
}
