package multigrid

import "slices"

const unassigned = -1

// aggregate groups the nodes that are not lone. A link is strong if it has over θ times the weight
// of the strongest at either of its ends.
func (l *links) aggregate(theta float32) (aggregateOf []int32, count int) {
	n := len(l.lone)
	seeded := slices.Repeat([]int32{unassigned}, n)
	// First, each node whose strong neighbours are all free makes an aggregate with them.
	var members []int32
	for i := range n {
		if seeded[i] != unassigned || l.lone[i] {
			continue
		}
		members = members[:0]
		col, weight := l.row(i)
		for k, j := range col {
			if weight[k] > theta*max(l.largest[i], l.largest[j]) {
				if seeded[j] != unassigned {
					members = members[:0]
					break
				}
				members = append(members, j)
			}
		}
		if len(members) > 0 {
			seeded[i] = int32(count)
			for _, j := range members {
				seeded[j] = int32(count)
			}
			count++
		}
	}
	// The others join the aggregate that they are linked to most, if that link is strong for them.
	aggregateOf = slices.Clone(seeded)
	total := make([]float32, count+1)
	for round, known := range [][]int32{seeded, aggregateOf} {
		for i := range n {
			if aggregateOf[i] != unassigned || l.lone[i] {
				continue
			}
			aggregateOf[i] = l.closest(i, known, total, theta*l.largest[i])
			if round > 0 && aggregateOf[i] == unassigned && l.largest[i] > 0 {
				aggregateOf[i], total = int32(count), append(total, 0)
				count++
			}
		}
	}
	return aggregateOf, count
}

// closest returns the aggregate to which node i has the most weight, in links above the least.
// total has a place for none and for each aggregate, and is zero before and after.
func (l *links) closest(i int, aggregateOf []int32, total []float32, least float32) int32 {
	best, most := int32(unassigned), float32(0)
	col, weight := l.row(i)
	for k, j := range col {
		if a := aggregateOf[j]; weight[k] > least && a != unassigned {
			total[a+1] += weight[k]
			if total[a+1] > most {
				best, most = a, total[a+1]
			}
		}
	}
	for _, j := range col {
		total[aggregateOf[j]+1] = 0
	}
	return best
}
