// Package grid evaluates matrices × preconditioners × PCGS variants, as in
// Appendix A of Itoh and Sugihara: each cell is scored by its iterations and
// checked against the true residual.
//
// A [Runner] turns matrices and [Settings] into a [Run], which package templates
// renders. Every result but the times has the same bits for any number of jobs,
// shard, or choice of other cells.
package grid

// The files fall into five groups:
//
//	run, cell, counts, matrix, settings          the run as data
//	format_*                                     results.csv and results.json
//	compare*                                     what changed between runs, and what is a regression
//	runner*                                      the order of the work; internal/evaluate does each task
//	store                                        what is kept of a solve, and when it is reused
