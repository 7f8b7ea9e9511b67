package inplace

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/numeric/whiten"
)

func find(t *testing.T, design *mat.Dense, values []float64) (Fit, *whiten.Basis) {
	rows, n := design.Dims()
	var columns [][]float64
	for j := range n {
		columns = append(columns, mat.Col(nil, j, design))
	}
	basis, _ := whiten.New(columns)
	table := Table{Design: basis.U, Values: mat.NewDense(rows, 1, values)}
	for i := range int32(rows) {
		table.Pairs = append(table.Pairs, Pair{i, i})
	}
	return Find(t.Context(), table, Options{Work: time.Second, Threads: 2}), basis
}

func TestTheShareInPlaceAndItsNoiseAreRecovered(t *testing.T) {
	for _, rows := range []int{400, 30000} {
		truth := plant.Shuffle{Moved: 0.7, Noise: 0.02}.Gaussian(plant.Source(1), 10, rows)
		f, basis := find(t, truth.Design, truth.Column(0))
		miss := truth.Error(0, basis.Coefficients(f.Point, 0))
		if !f.Convincing() || f.Open != nil || miss > 0.01 || math.Abs(f.Share-0.3) > 0.05 || math.Abs(f.Noise/0.02-1) > 0.25 {
			t.Errorf("%d rows: error %v, share %v, noise %v, alarms %v", rows, miss, f.Share, f.Noise, f.Log10FalseAlarms)
		}
	}
}

func TestNoRowInPlaceIsNoEvidence(t *testing.T) {
	const rows = 200
	for seed := range 10 {
		rng := plant.Source(seed)
		shuffled := plant.Shuffle{Moved: 1}.Gaussian(rng, 5, rows)
		sorted := func() []float64 { return slices.Sorted(slices.Values(plant.Normals(rng, rows))) }
		walk := func() []float64 { return floats.CumSum(make([]float64, rows), plant.Normals(rng, rows)) }
		mostlyZero := plant.Normals(rng, rows)
		for i := range mostlyZero {
			mostlyZero[i] *= float64(rng.IntN(3) / 2)
		}
		for name, c := range map[string]struct {
			design *mat.Dense
			values []float64
		}{
			"shuffled":    {shuffled.Design, shuffled.Column(0)},
			"sorted":      {mat.NewDense(rows, 1, sorted()), sorted()},
			"walks":       {mat.NewDense(rows, 1, walk()), walk()},
			"mostly zero": {shuffled.Design, mostlyZero},
		} {
			f, _ := find(t, c.design, c.values)
			if f.Convincing() {
				t.Errorf("%s, seed %d: 1e%.0f false alarms", name, seed, f.Log10FalseAlarms)
			}
		}
	}
}
