package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/sense"
)

// firstFreshSeed is past all the seeds that tests use, or that a constant was chosen on.
const firstFreshSeed = 1000

// A tableKind is a shuffled table with a Gaussian design.
type tableKind struct {
	unknowns, rows int
	plant.Shuffle
}

func (t tableKind) draw(seed int) (plant.Table, sense.Problem) {
	truth := t.Gaussian(plant.Source(firstFreshSeed+seed), t.unknowns, t.rows)
	if t.Responses > 1 {
		return truth, sense.Problem{Design: truth.Design, Responses: truth.Values}
	}
	return truth, sense.Problem{Design: truth.Design, Values: truth.Column(0)}
}

func (t tableKind) String() string {
	name := fmt.Sprintf("n=%d, m=%d", t.unknowns, t.rows)
	if t.Values > 0 {
		name += fmt.Sprintf(", k=%d", t.Values)
	}
	if t.Responses > 1 {
		name += fmt.Sprintf(", %d responses", t.Responses)
	}
	return name + fmt.Sprintf(", %g%% moved, noise %g", 100*t.Moved, t.Noise)
}

func recovers(truth plant.Table, r *sense.Result) bool {
	for j, response := range r.Responses {
		if truth.Error(j, response.Coefficients) >= rightError {
			return false
		}
	}
	return truth.Error(0, r.Coefficients) < rightError
}

// plantedObjective is that of the planted coefficients and matching, for one response. Only their neighbourhood reaches it.
func plantedObjective(truth plant.Table) (sum float64) {
	x := mat.Col(nil, 0, truth.Coefficients)
	for value, row := range truth.Rows {
		sum += math.Pow(truth.Values.At(value, 0)-floats.Dot(truth.Design.RawRowView(row), x), 2)
	}
	return sum
}

// solveTable runs as the command does by default. If the run is only to find, it ends at the planted objective, unassessed.
func solveTable(truth plant.Table, p sense.Problem, s homsense.Settings, limit time.Duration, onlyFind bool) (*sense.Result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	s.StopEarly = true
	if onlyFind {
		enough := plantedObjective(truth)
		s.SkipAssessment = true
		s.Progress = func(p homsense.Progress) {
			if p.Objective <= enough {
				cancel()
			}
		}
	}
	return sense.Solve(ctx, p, &s)
}

func printFinders(o options) error {
	const usualSeeds = 20
	fmt.Println("| case | right | `reliable` | proved | median | slowest | peak MB |")
	fmt.Println("|---|---|---|---|---|---|---|")
	for _, c := range []struct {
		tableKind
		onlyFind bool
	}{
		{tableKind: tableKind{3, 100, plant.Shuffle{Moved: 1, Values: 10}}},
		{tableKind: tableKind{3, 100, plant.Shuffle{Moved: 1, Values: 6}}},
		{tableKind: tableKind{4, 100, plant.Shuffle{Moved: 1, Values: 8}}},
		{tableKind: tableKind{20, 200, plant.Shuffle{Moved: 0.6, Noise: 0.01}}},
		{tableKind: tableKind{50, 500, plant.Shuffle{Moved: 0.6, Noise: 0.01}}},
		{tableKind: tableKind{20, 1000, plant.Shuffle{Moved: 0.85, Noise: 0.01}}},
		{tableKind: tableKind{20, 100000, plant.Shuffle{Moved: 0.5, Noise: 0.01}}},
		{tableKind: tableKind{12, 100, plant.Shuffle{Moved: 1, Noise: 0.001}}, onlyFind: true},
		{tableKind: tableKind{3, 100, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 3}}},
		{tableKind: tableKind{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10}}},
		{tableKind: tableKind{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10, Values: 300}}},
		{tableKind: tableKind{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 7}}},
		{tableKind: tableKind{20, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 30}}},
		{tableKind: tableKind{20, 300, plant.Shuffle{Moved: 0.7, Noise: 0.01, Responses: 5}}},
		{tableKind: tableKind{10, 10000, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10}}},
	} {
		if !o.only.MatchString(c.String()) {
			continue
		}
		resetPeakMemory()
		var runs []run
		var reliable int
		for seed := range cmp.Or(o.seeds, usualSeeds) {
			truth, p := c.draw(seed)
			r, err := solveTable(truth, p, homsense.Settings{}, time.Minute, c.onlyFind)
			if err != nil {
				return fmt.Errorf("%s: %w", c, err)
			}
			runs = append(runs, run{seconds: r.Elapsed.Seconds(), right: recovers(truth, r), proved: r.Status == homsense.Optimal})
			reliable += one(r.Verdict == homsense.Reliable)
		}
		fmt.Printf("| %s | %d | %d | %d | %s | %s | %s |\n", c, countOf(runs, func(r run) bool { return r.right }), reliable,
			countOf(runs, func(r run) bool { return r.proved }),
			duration(median(runs, seconds)), duration(slices.Max(sorted(runs, seconds))), peakMemory())
	}
	return nil
}
