package structure

import (
	"reflect"
	"testing"
)

func TestNearNull(t *testing.T) {
	plane := [][]float64{{10, 12}, {5, 9}}
	x, y := []float64{1, 0, 1, 0}, []float64{0, 1, 0, 1}
	for name, c := range map[string]struct {
		side Data
		want [][]float64
	}{
		"nothing":                        {Data{}, [][]float64{{1, 1, 1, 1}}},
		"blocks":                         {Data{Block: 2}, [][]float64{x, y}},
		"a plane body":                   {Data{Block: 2, Coords: plane}, [][]float64{x, y, {2, -1, -2, 1}}},
		"a scalar with coordinates":      {Data{Block: 1, Coords: [][]float64{{0, 1, 2, 3}, {0, 1, 0, 1}}}, [][]float64{{1, 1, 1, 1}}},
		"modes without translations":     {Data{Block: 2, Coords: plane, Modes: [][]float64{{1, 2, 3, 4}}}, [][]float64{{1, 2, 3, 4}, x, y}},
		"modes that span a translation":  {Data{Block: 2, Modes: [][]float64{{3, 3, 3, 3}}}, [][]float64{{3, 3, 3, 3}, x}},
		"blocks, scaled, and in reverse": {Data{Block: 2}.Follow([]int32{2, 3, 0, 1}, []float64{1, 2, 4, 8}), [][]float64{{1, 0, 0.25, 0}, {0, 0.5, 0, 0.125}}},
	} {
		if got := c.side.NearNull(4); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestANodeWithAnglesTurnsWithTheBody(t *testing.T) {
	modes := Data{Block: 6, Coords: [][]float64{{1, -1}, {2, -2}, {3, -3}}}.NearNull(12)
	if len(modes) != 6 {
		t.Fatalf("%d modes", len(modes))
	}
	for _, mode := range modes[3:] {
		u, w := [3]float64(mode[:3]), mode[3:6]
		if want := [3]float64{3*w[1] - 2*w[2], w[2] - 3*w[0], 2*w[0] - w[1]}; u != want || u == [3]float64{} {
			t.Errorf("the angles %v move (1, 2, 3) by %v, want %v", w, u, want)
		}
	}
}
