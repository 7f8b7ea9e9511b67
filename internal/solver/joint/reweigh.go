package joint

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

// A response that is far noisier than the others spoils the matching for all, unless it is weighted down.

const (
	// The weights are left alone unless one response's residuals are so many times another's, with so many degrees of freedom each.
	unevenNoise  = 3
	leastFreedom = 10

	// widestWeights is the most by which new weights can set two responses' scales apart.
	widestWeights = 1e4

	reweighings = 5
)

// Reweigh returns a factor for each response that makes their noises alike, and an answer in the problem's own units.
// It returns nil unless that answer has far fewer false alarms than the best that was found.
func (f *Fitter) Reweigh(ctx context.Context, found Findings) (factors, z []float64) {
	pairs := found.surest
	if found.Best.Exact() || len(pairs)-f.Unknowns < leastFreedom {
		return nil, nil
	}
	factors = f.evenOut(pairs)
	if floats.Max(factors) < unevenNoise*floats.Min(factors) {
		return nil, nil
	}
	var c search.Candidate
	for round := 0; round < reweighings && ctx.Err() == nil; round++ {
		factors = f.evenOut(pairs)
		weighted := NewFitter(f.scaled(factors))
		c = weighted.Polish(ctx, weighted.fit(pairs))
		f.Evaluations += weighted.Evaluations
		next := pairsOf(c.Matching)
		if slices.Equal(next, pairs) {
			break
		}
		pairs = next
	}
	if ctx.Err() != nil {
		return nil, nil
	}
	c = f.answer(f.fit(pairs), c.Matching)
	alarms := f.Weigh(c, found.InPlace).Log10FalseAlarms
	if alarms > min(assess.Sure, f.Weigh(found.Best, found.InPlace).Log10FalseAlarms-assess.ClearLead) {
		return nil, nil
	}
	return factors, c.Point
}

// evenOut returns the factors, at most 1, that give every response the same residuals on some pairs.
func (f *Fitter) evenOut(pairs []inplace.Pair) []float64 {
	c := search.Candidate{Point: f.fit(pairs), Matching: slices.Repeat([]int32{-1}, f.values())}
	for _, p := range pairs {
		c.Matching[p.Value] = p.Row
	}
	noises := f.Squares(c)
	for j, step := range f.Steps {
		noises[j] = math.Sqrt(max(noises[j], assess.RoundingCost(step, len(pairs))))
	}
	least := max(floats.Min(noises), floats.Max(noises)/widestWeights, math.SmallestNonzeroFloat64)
	for j, noise := range noises {
		noises[j] = least / max(noise, least)
	}
	return noises
}

// scaled returns the problem with each response multiplied by its factor.
func (p *Problem) scaled(factors []float64) *Problem {
	other := *p
	other.Values = &mat.Dense{}
	other.Values.Apply(func(_, j int, y float64) float64 { return y * factors[j] }, p.Values)
	other.Steps = floats.MulTo(make([]float64, len(factors)), p.Steps, factors)
	return &other
}
