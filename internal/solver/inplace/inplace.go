// Package inplace fits a table of which only some rows were shuffled. It takes the values as they stand, and treats
// those that moved as outliers, which may be most of them. Its time grows with the square of the number of unknowns,
// so it reaches designs that no search over matchings can.
package inplace

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/homsense/homsense/internal/numeric/parallel"
)

const (
	// The first sample has so many rows for each unknown, and each further one so many times as many.
	rowsPerUnknown = 100
	sampleGrowth   = 4

	// Restarts go in rounds. Unless the values are correlated with their rows there are fewer, with one part in so many of the work.
	restartsPerRound = 4
	fewRounds        = 4
	manyRounds       = 16
	unlikelyParts    = 5

	// correlatedChance is the share of fully shuffled tables that count as correlated.
	correlatedChance = 0.01

	// convincing is the log₁₀ of the false alarms that end the search.
	convincing = -6

	// restartStream sets the restarts' random numbers apart from others of the same seed.
	restartStream = 11
)

// A Pair is a row of the design and one of the values.
type Pair struct{ Row, Value int32 }

// A Table is a design and values, and which of them stand side by side.
type Table struct {
	// Design is orthonormal. Values has a column for each response, and those should be uncorrelated.
	Design, Values *mat.Dense

	// Pairs are in the table's own order.
	Pairs []Pair
}

// Options steer Find.
type Options struct {
	// Work is about the most time that one thread would take, by an estimate and not by a clock.
	Work    time.Duration
	Threads int
	Seed    uint64
}

// A Fit is the coefficients that the rows in place agree on.
type Fit struct {
	// Point holds one response's coefficients after another. It is nil if nothing was tried.
	Point []float64

	// Kept are the pairs that seem to be in place, among those that were sampled; and Share is their share of those.
	Kept  []Pair
	Share float64

	// Open holds, for a convincing fit, the unit vectors along which the kept pairs say little. A rare dummy
	// gives one if its rows have moved, and the Point is then not to be trusted along it.
	Open [][]float64

	// Noise is the standard deviation of the first response's residuals in those pairs.
	Noise float64

	// Log10FalseAlarms counts the fits this good that a table with no row in place would give.
	Log10FalseAlarms float64
}

// Convincing reports whether rows are in place beyond doubt.
func (f Fit) Convincing() bool { return f.Point != nil && f.Log10FalseAlarms <= convincing }

// Find returns the fit with the fewest false alarms. It depends on the seed, and not on the threads.
func Find(ctx context.Context, t Table, o Options) Fit {
	best := t.descend(ctx, o)
	if best.Convincing() {
		best.Open = t.openDirections(best.Kept)
	}
	return best
}

// descend tries ever larger samples, and then restarts on the whole table, until a fit is convincing or the work is spent.
func (t Table) descend(ctx context.Context, o Options) Fit {
	_, n := t.Design.Dims()
	_, responses := t.Values.Dims()
	best := Fit{Log10FalseAlarms: math.Inf(1)}
	if len(t.Pairs) <= n+1 {
		return best
	}
	affords := func(rows, descents int) bool {
		o.Work -= time.Duration(descents) * descentWork(rows, n, responses)
		return o.Work >= 0 && ctx.Err() == nil && !best.Convincing()
	}
	offer := func(f Fit) {
		if f.Point != nil && f.Log10FalseAlarms < best.Log10FalseAlarms {
			best = f
		}
	}

	var s *sample
	for size := rowsPerUnknown * n; s == nil || len(s.pairs) < len(t.Pairs); size *= sampleGrowth {
		if !affords(min(size, len(t.Pairs)), 1) {
			return best
		}
		s = newSample(t, size)
		offer(newDescent(s, nil).run(ctx))
	}

	rounds := manyRounds
	if !best.Convincing() && !t.Correlated() {
		rounds = fewRounds
		o.Work /= unlikelyParts
	}
	for round := 0; round < rounds && affords(len(s.pairs), restartsPerRound*restartSlowness); round++ {
		var fits [restartsPerRound]Fit
		parallel.Team(o.Threads).Each(ctx, len(fits), func(i int) {
			seed := o.Seed*manyRounds*restartsPerRound + uint64(round*restartsPerRound+i)
			fits[i] = newDescent(s, rand.New(rand.NewPCG(seed, restartStream))).run(ctx)
		})
		for _, f := range fits {
			offer(f)
		}
	}
	return best
}

// LeastWork returns the least Options.Work with which Find tries anything.
func LeastWork(pairs, unknowns, responses int) time.Duration {
	return descentWork(min(pairs, rowsPerUnknown*unknowns), unknowns, responses)
}

// Correlated reports whether the design explains more of the values as they stand than it would of shuffled ones.
func (t Table) Correlated() bool {
	rows, n := t.Design.Dims()
	_, responses := t.Values.Dims()
	count := float64(len(t.Pairs))
	var score float64
	projection := make([]float64, n)
	for j := range responses {
		var mean, squares float64
		for _, p := range t.Pairs {
			mean += t.Values.At(int(p.Value), j) / count
		}
		clear(projection)
		for _, p := range t.Pairs {
			y := t.Values.At(int(p.Value), j) - mean
			squares += y * y
			floats.AddScaled(projection, y, t.Design.RawRowView(int(p.Row)))
		}
		if squares > 0 {
			score += floats.Dot(projection, projection) / squares * float64(rows)
		}
	}
	return distuv.ChiSquared{K: float64(n * responses)}.Survival(score) < correlatedChance
}
