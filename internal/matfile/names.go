package matfile

import (
	"path/filepath"
	"slices"
	"strings"
)

var (
	textExtensions = []string{
		".mtx", ".mm", ".rb", ".hb",
		".rua", ".rsa", ".rza", ".rra", ".rha", ".iua", ".isa", ".iza", ".ira", ".cua", ".csa", ".cha", ".cza",
		// These are refused when read, which tells the user more than skipping them.
		".pua", ".psa", ".rue", ".rse",
	}
	binaryExtensions      = []string{".mat", ".npz", ".npy", ".petsc"}
	matrixExtensions      = slices.Concat(textExtensions, binaryExtensions)
	archiveExtensions     = []string{".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst", ".zip"}
	compressionExtensions = []string{".gz", ".bz2", ".xz", ".zst"}
	// looseExtensions are those of matrices and vectors, and of much else.
	looseExtensions = []string{".txt", ".csv", ".tsv", ".dat", ".bin", ".ij", ".vec", firstRank}
)

// firstRank ends the name of the file that hypre's first process prints.
const firstRank = ".00000"

// BaseName returns the name of a file without its matrix, archive and
// compression extensions: "a.b" for "dir/a.b.mtx.gz".
func BaseName(path string) string {
	name, _ := cutExtensions(filepath.Base(path))
	return name
}

// HasMatrixExtension reports whether a file's name, in any letter case, is that
// of a matrix file or an archive, compressed or not.
func HasMatrixExtension(name string) bool {
	_, isMatrix := cutExtensions(filepath.Base(name))
	return isMatrix
}

// HasBinaryExtension reports whether the name is that of MATLAB's, NumPy's or PETSc's files.
func HasBinaryExtension(name string) bool {
	name, _ = cutExtension(filepath.Base(name), compressionExtensions)
	_, isBinary := cutExtension(name, binaryExtensions)
	return isBinary
}

func cutExtensions(name string) (stem string, isMatrix bool) {
	name, _ = cutExtension(name, compressionExtensions)
	name, isArchive := cutExtension(name, archiveExtensions)
	name, isMatrix = cutExtension(name, matrixExtensions)
	return name, isMatrix || isArchive
}

func cutExtension(name string, extensions []string) (string, bool) {
	ext := filepath.Ext(name)
	if ext == name || !slices.Contains(extensions, strings.ToLower(ext)) {
		return name, false
	}
	return strings.TrimSuffix(name, ext), true
}

// stem is [BaseName] without a loose extension either.
func stem(path string) string {
	name, _ := cutExtension(BaseName(path), looseExtensions)
	return strings.TrimSuffix(name, firstRank) // which hypre puts before .bin
}

// rhsStems returns what the b of a matrix may be called, the likeliest first.
// NIST's Matrix Market says NAME_rhs1.
func rhsStems(matrix string, isAlone bool) [][]string {
	stems := [][]string{{matrix + "_b", matrix + "_rhs", matrix + "_rhs1"}}
	if start, ok := strings.CutSuffix(matrix, "A"); ok && (start == "" || strings.ContainsAny(start[len(start)-1:], "_-.")) {
		stems = append(stems, []string{start + "b", start + "rhs"})
	}
	if isAlone {
		stems = append(stems, rhsNames)
	}
	return stems
}

// rhsBeside returns those of the paths that lie in the folder of a matrix and are
// named like its b. A plain b or rhs belongs to A, or to a folder's only matrix.
func rhsBeside(matrix string, paths []string, split func(string) (dir, file string)) []string {
	dir, _ := split(matrix)
	name, isAlone := stem(matrix), true
	byStem := map[string][]string{}
	for _, p := range paths {
		if d, _ := split(p); d == dir && p != matrix {
			s := stem(p)
			byStem[s] = append(byStem[s], p)
			isAlone = isAlone && (!HasMatrixExtension(p) || s == name || slices.Contains(rhsNames, s) || slices.Contains(solutionNames, s) || isSideOf(name, s))
		}
	}
	for _, stems := range rhsStems(name, isAlone && HasMatrixExtension(matrix)) {
		var found []string
		for _, s := range stems {
			found = append(found, byStem[s]...)
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}
