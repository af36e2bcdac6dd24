package testenv

import "github.com/pcgsgrid/pcgsgrid/sparse"

// Fill counts the entries below the diagonal of the Cholesky factor that the pattern
// of A + Aᵀ has in that order. It walks each row's subtree of the elimination tree.
func Fill(a *sparse.CSR, order []int32) (entries int) {
	n := len(order)
	position, parent, seen, earlier := make([]int, n), make([]int, n), make([]int, n), make([][]int, n)
	for k, i := range order {
		position[i], parent[k] = k, n
	}
	for i, p := range position {
		col, _ := a.Row(i)
		for _, j := range col {
			k := max(p, position[j])
			earlier[k] = append(earlier[k], min(p, position[j]))
		}
	}
	for k, row := range earlier {
		for _, t := range row {
			for ; t < k && seen[t] != k; t = parent[t] {
				parent[t], seen[t] = min(parent[t], k), k
				entries++
			}
		}
	}
	return entries
}
