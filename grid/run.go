package grid

import (
	"time"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/system"
)

// A Run is an evaluated grid: the content of results.json.
type Run struct {
	Format int `json:"format"`
	// ID is the run's name in an output folder, if it was stored in one.
	ID       string    `json:"id"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished"`
	// InProgress marks a snapshot, taken at Finished, of a run that goes on.
	InProgress bool     `json:"in_progress,omitempty"`
	Build      Build    `json:"build"`
	Machine    Machine  `json:"machine"`
	Settings   Settings `json:"settings"`
	Rows       []Row    `json:"matrices"`
	// Baseline is the run that the user chose to compare this one with, if any: its ID, or its path if it has none.
	Baseline string `json:"baseline,omitempty"`
}

// Build identifies the program that made a run.
type Build struct {
	ID      string `json:"id"` // a hash of the executable
	Version string `json:"version"`
	Go      string `json:"go"`
}

// Machine describes where a run was made or collected.
type Machine struct {
	OS   string `json:"os"`
	Arch string `json:"arch"`
	CPUs int    `json:"cpus"`
	Jobs int    `json:"jobs"`
}

// A Row is a matrix and its cells.
type Row struct {
	Name      string   `json:"name"`
	Source    string   `json:"source"`
	Generated bool     `json:"generated,omitempty"`
	Args      []string `json:"args,omitempty"`
	Notes     []string `json:"notes,omitempty"`
	// Error says why the matrix could not be had or used.
	Error string `json:"error,omitempty"`
	// Facts is nil if the matrix was not read.
	Facts *Facts `json:"facts,omitempty"`
	// Cells are in the order of the settings: by preconditioner, then by variant.
	Cells []Cell `json:"cells"`
}

// A Cell is one variant's result with one preconditioner on one matrix. Its fields, and those
// of the types below, are described in package internal/evaluate/cell and in docs/formats.md.
type Cell = cell.Cell

// Solve is what was measured in a solve, whatever its verdict.
type Solve = cell.Solve

// Evidence is what was measured to explain a verdict.
type Evidence = cell.Evidence

// History is the course of a solve, thinned for plotting.
type History = cell.History

// Number is a float64 whose NaN and infinities survive JSON.
type Number = cell.Number

// Facts describe a matrix that was read.
type Facts = system.Facts

// Cell returns the cell of a row for the given positions in the settings.
func (r *Run) Cell(row, preconditioner, variant int) *Cell {
	return &r.Rows[row].Cells[preconditioner*len(r.Settings.Variants)+variant]
}

// Complete reports whether every cell and trial has a verdict.
func (r *Run) Complete() bool {
	for _, c := range r.cells() {
		if !c.Complete() {
			return false
		}
	}
	return true
}
