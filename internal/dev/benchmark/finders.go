package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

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

// solveWithin runs as the command does by default, but under the given limit.
func solveWithin(p sense.Problem, s homsense.Settings, limit time.Duration) (*sense.Result, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	s.StopEarly = true
	return sense.Solve(ctx, p, &s)
}

func printFinders(o options) error {
	const usualSeeds = 20
	fmt.Println("| case | right | `reliable` | proved | median | slowest | peak MB |")
	fmt.Println("|---|---|---|---|---|---|---|")
	for _, c := range []tableKind{
		{3, 100, plant.Shuffle{Moved: 1, Values: 10}},
		{3, 100, plant.Shuffle{Moved: 1, Values: 6}},
		{4, 100, plant.Shuffle{Moved: 1, Values: 8}},
		{20, 200, plant.Shuffle{Moved: 0.6, Noise: 0.01}},
		{50, 500, plant.Shuffle{Moved: 0.6, Noise: 0.01}},
		{20, 1000, plant.Shuffle{Moved: 0.85, Noise: 0.01}},
		{20, 100000, plant.Shuffle{Moved: 0.5, Noise: 0.01}},
		{12, 100, plant.Shuffle{Moved: 1, Noise: 0.001}},
		{7, 100, plant.Shuffle{Moved: 1, Noise: 0.01, Values: 90}},
		{3, 100, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 3}},
		{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10}},
		{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10, Values: 300}},
		{10, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 7}},
		{20, 500, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 30}},
		{20, 300, plant.Shuffle{Moved: 0.7, Noise: 0.01, Responses: 5}},
		{10, 10000, plant.Shuffle{Moved: 1, Noise: 0.01, Responses: 10}},
	} {
		if !o.only.MatchString(c.String()) {
			continue
		}
		resetPeakMemory()
		var runs []run
		var reliable int
		for seed := range cmp.Or(o.seeds, usualSeeds) {
			truth, p := c.draw(seed)
			r, err := solveWithin(p, homsense.Settings{}, time.Minute)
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
