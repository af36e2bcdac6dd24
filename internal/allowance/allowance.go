// Package allowance knows how much memory the process may have. Go cannot recover from
// running out, so what will not fit has to be refused before it is allocated.
package allowance

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"

	"github.com/pcgsgrid/pcgsgrid/internal/cause"
	"github.com/pcgsgrid/pcgsgrid/score"
)

// A Limit bounds the memory of the process.
type Limit struct {
	Bytes int64
	// setBy comes before the size in a message, as in "the machine has".
	setBy string
}

func (l Limit) String() string { return l.setBy + " " + Size(float64(l.Bytes)) }

// Holds reports whether so many bytes fit, with a tenth left for the runtime and for garbage.
func (l Limit) Holds(bytes float64) bool { return bytes <= 0.9*float64(l.Bytes) }

// Size shows a number of bytes to two or three digits.
func Size(bytes float64) string { return humanize.Bytes(uint64(min(bytes, math.MaxInt64))) }

// Memory returns the tightest of what the machine, the control groups, ulimit and Slurm allow.
var Memory = sync.OnceValue(func() Limit {
	group, _ := memlimit.FromCgroup() // 0 if there is no limit
	limits := append(processLimits(),
		limit(memory.TotalMemory(), "the machine has"),
		limit(group, "the control group allows"),
		limit(slurmBytes(), "Slurm has allocated"))
	limits = slices.DeleteFunc(limits, func(l Limit) bool { return l.Bytes == 0 })
	if len(limits) == 0 {
		return Limit{8 << 30, "the machine is taken to have"}
	}
	return slices.MinFunc(limits, func(a, b Limit) int { return cmp.Compare(a.Bytes, b.Bytes) })
})

func limit(bytes uint64, setBy string) Limit { return Limit{int64(min(bytes, math.MaxInt64)), setBy} }

// slurmBytes returns 0 outside a job.
func slurmBytes() uint64 {
	number := func(name string) uint64 {
		n, _ := strconv.ParseUint(os.Getenv("SLURM_"+name), 10, 31)
		return n
	}
	perNode := number("MEM_PER_NODE")
	perCPU := min(number("MEM_PER_CPU")*cmp.Or(number("CPUS_ON_NODE"), number("CPUS_PER_TASK"), 1), 1<<40)
	return min(cmp.Or(perNode, perCPU), cmp.Or(perCPU, perNode)) << 20
}

// MatrixBytes estimates what a matrix takes while it is read and in use.
func MatrixBytes(rows, entries int64) int64 { return 40*entries + 64*rows }

// CheckMatrix refuses a matrix that cannot fit.
func CheckMatrix(rows, entries int64) error {
	need := float64(MatrixBytes(rows, entries))
	if Memory().Holds(need) {
		return nil
	}
	size := fmt.Sprintf("%s rows and up to %s entries", humanize.Comma(rows), humanize.Comma(entries))
	return cause.Errorf(score.CauseMemory, "a matrix of %s takes about %s of memory, and %s", size, Size(need), Memory())
}
