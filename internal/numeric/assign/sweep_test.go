package assign

import (
	"math"
	"slices"
	"testing"

	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/numeric/kernel"
)

func sweepCost(t *testing.T, partner []int32, rows, columns []float64, axes int) (cost float64) {
	t.Helper()
	if len(slices.Compact(slices.Sorted(slices.Values(partner)))) != len(partner) {
		t.Fatal("a column serves twice")
	}
	for i, j := range partner {
		for a := range axes {
			cost += math.Pow(rows[i*axes+a]-columns[int(j)*axes+a], 2)
		}
	}
	return cost
}

// The Solver's bound is checked from its tolls alone, so meeting it proves the sweep's matching the best.
func TestASweepMeetsTheSolversBound(t *testing.T) {
	var sweep Sweep
	for seed := range 300 {
		rng := plant.Source(seed)
		axes := 2 + rng.IntN(5)
		count := 1 + rng.IntN(40)
		rows := plant.Normals(rng, count*axes)
		columns := plant.Normals(rng, (count+rng.IntN(3)*rng.IntN(10))*axes)
		if seed%3 == 0 { // ties
			for _, list := range [][]float64{rows, columns} {
				for i := range list {
					list[i] = math.Round(list[i])
				}
			}
		}
		sweep.Load(columns, axes)
		partner := make([]int32, count)
		best := sweep.Match(t.Context(), partner, rows, math.MaxInt64)
		bound, _ := New(kernel.Best(), axes, count, count, columns).Solve(t.Context(), rows, make([]float64, len(columns)/axes), 1e9)
		cost := sweepCost(t, partner, rows, columns, axes)
		if !best || math.Abs(cost-bound) > 1e-9*(1+cost) {
			t.Errorf("seed %d: %v against the bound %v", seed, cost, bound)
		}
	}
}

func TestASweepThatRunsOutStillMatchesEveryRow(t *testing.T) {
	const count, axes = 2000, 8
	rng := plant.Source(1)
	rows := plant.Normals(rng, count*axes)
	columns := plant.Normals(rng, count*axes)
	var sweep Sweep
	sweep.Load(columns, axes)
	partner := make([]int32, count)
	if sweep.Match(t.Context(), partner, rows, 1) || sweepCost(t, partner, rows, columns, axes) <= 0 {
		t.Error("it claims the best matching")
	}
}
