package pcgs_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pcgsgrid/pcgsgrid/pcgs"
	"github.com/pcgsgrid/pcgsgrid/precond"
	"github.com/pcgsgrid/pcgsgrid/sparse"
)

// transcript is a program written against release 3e0c18f. It prints all that the
// package tells it, with a checksum over every bit of every step.
func transcript(t *testing.T) string {
	const n = 60
	ctx, builder := context.Background(), sparse.NewBuilder(n, n)
	for i := range n {
		scale := float64(int(1) << (i % 7))
		builder.Add(i, i, 2.5*scale)
		builder.Add(i, (i+1)%n, -1.25*scale)
		builder.Add(i, (7*i+3)%n, -0.75*scale)
	}
	a, err := builder.Build()
	if err != nil {
		t.Fatal(err)
	}
	method, err := precond.Parse("ilu0")
	if err != nil {
		t.Fatal(err)
	}
	m, err := method.Build(ctx, a)
	if err != nil {
		t.Fatal(err)
	}
	sys := pcgs.System{A: sparse.Each(a.Stored(), a.MulVec), Solve: m.Solve, SolveT: m.SolveT, MulT: m.MulT}
	ones, b := slices.Repeat([]float64{1}, n), make([]float64, n)
	a.MulVec(b, ones)

	var out strings.Builder
	fmt.Fprintln(&out, []pcgs.Outcome{pcgs.Met, pcgs.Exhausted, pcgs.Breakdown, pcgs.Diverged, pcgs.TimedOut, pcgs.Canceled, pcgs.Failed})
	fmt.Fprintln(&out, pcgs.Conventional, pcgs.Left, pcgs.Improved1, pcgs.Improved2, pcgs.Improved1ISRV2, pcgs.ConventionalISRV9)
	fmt.Fprintln(&out, pcgs.StopAlgorithm, pcgs.StopResidual, pcgs.StopError, pcgs.StopBoth, pcgs.Stop("never").Check())
	fmt.Fprintln(&out, pcgs.Variant("Left").Check() == nil, pcgs.Variant("mine").Title())
	for _, v := range pcgs.Variants() {
		fmt.Fprintln(&out, v.Title(), v.Check())
		tasks := []pcgs.Task{{Variant: v, B: b}, {Variant: v, B: b, Shadow: ones, MaxIter: 3}, {Variant: v, B: b, Stop: pcgs.StopError}}
		for _, stop := range pcgs.Stops() {
			tasks = append(tasks, pcgs.Task{Variant: v, B: b, Exact: ones, Tol: 1e-9, Stop: stop})
		}
		seen := make([][]float64, len(tasks))
		for i := range tasks {
			tasks[i].Observe = func(s pcgs.Step) {
				seen[i] = append(append(seen[i], float64(s.Iteration), s.Alpha, s.Beta, s.Residual), s.X...)
			}
		}
		for i, r := range pcgs.SolveAll(ctx, sys, slices.Values(tasks)) {
			bits, err := binary.Append(nil, binary.LittleEndian, append(seen[i], r.X...))
			if err != nil {
				t.Fatal(err)
			}
			fmt.Fprintf(&out, "  task %d: %d %q %d %g %d %08x\n", i, r.Outcome, r.Reason, r.Iterations, r.Residual, r.Work, crc32.ChecksumIEEE(bits))
		}
		zero := pcgs.Solve(ctx, sys, pcgs.Task{Variant: v, B: make([]float64, n)})
		fmt.Fprintln(&out, "  b = 0:", zero.Outcome, zero.Iterations, zero.Residual, len(zero.X))
	}
	return out.String()
}

// testdata/release.txt is what transcript returns when this file is built with that release.
func TestAProgramOfTheReleaseBehavesAsItDid(t *testing.T) {
	want, err := os.ReadFile("testdata/release.txt")
	if err != nil {
		t.Fatal(err)
	}
	if got := transcript(t); got != strings.ReplaceAll(string(want), "\r\n", "\n") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
