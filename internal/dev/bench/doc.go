// Package bench holds the checks against the outside: PETSc, the reference
// results and the paper's tables, and the benchmarks of docs/performance.md.
// It has only tests.
package bench
