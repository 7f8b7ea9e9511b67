package joint

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/assign"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

const (
	// maxPolishSteps cuts off a slow descent, and settledShare is the relative fall in the objective below which one has ended.
	maxPolishSteps = 30
	settledShare   = 1e-9

	// A matching may make so many comparisons, and so many more for each of its points: a second or two's worth.
	// Only a long list that is far from its predictions, or thicker than its noise, needs more.
	mostComparisons     = 2e8
	comparisonsPerPoint = 2000
)

// A Fitter matches and fits on one thread.
type Fitter struct {
	*Problem
	rounding    precise.Allowance
	predictions *mat.Dense
	sweep       assign.Sweep
	partner     []int32
	normal      *whiten.Normal

	// Evaluations counts the matchings so far.
	Evaluations int64
}

// NewFitter returns a fitter for the problem.
func NewFitter(p *Problem) *Fitter {
	return &Fitter{
		Problem:     p,
		rounding:    p.allowance(),
		predictions: p.newPredictions(),
		partner:     make([]int32, p.pairs()),
		normal:      whiten.NewNormal(p.columns()),
	}
}

// match returns the best matching at z, or else a poorer one and false.
func (f *Fitter) match(ctx context.Context, z []float64) (matching []int32, best bool) {
	f.Evaluations++
	f.predict(f.predictions, z)
	matching = slices.Repeat([]int32{-1}, f.values())
	best = true
	for _, b := range f.Blocks {
		short, long := b.sides(f.predictions, f.Values)
		partner := f.partner[:b.pairs()]
		f.sweep.Load(long, f.responses())
		best = f.sweep.Match(ctx, partner, short, mostComparisons+comparisonsPerPoint*int64(b.longer())) && best
		for i, j := range partner {
			row, value := b.pair(i, int(j))
			matching[value] = int32(row)
		}
	}
	return matching, best
}

// pairsOf lists a matching's pairs.
func pairsOf(matching []int32) (pairs []inplace.Pair) {
	for value, row := range matching {
		if row >= 0 {
			pairs = append(pairs, inplace.Pair{Row: row, Value: int32(value)})
		}
	}
	return pairs
}

// fit returns the least-squares point for some pairs.
func (f *Fitter) fit(pairs []inplace.Pair) []float64 {
	z := make([]float64, f.Axes())
	f.refit(z, pairs)
	return z
}

// refit moves z to the least-squares point for some pairs. It stays where it is in directions that their rows cannot see.
func (f *Fitter) refit(z []float64, pairs []inplace.Pair) {
	f.normal.Reset(false)
	for _, p := range pairs {
		f.normal.Add(f.Design.RawRowView(int(p.Row)), 0, 1)
	}
	f.normal.Solve() // which factors the Gram matrix, for all the responses
	slope := make([]float64, f.columns())
	for j := range f.responses() {
		own := f.response(z, j)
		clear(slope)
		for _, p := range pairs {
			u := f.Design.RawRowView(int(p.Row))
			floats.AddScaled(slope, f.Values.At(int(p.Value), j)-floats.Dot(u, own), u)
		}
		floats.Add(own, f.normal.Divide(slope))
	}
}

// answer returns the least-squares fit for a matching, from a point near it.
func (f *Fitter) answer(near []float64, matching []int32) search.Candidate {
	c := search.Candidate{Point: slices.Clone(near), Matching: matching}
	pairs := pairsOf(matching)
	for range 2 { // the second takes out the first one's damping
		f.refit(c.Point, pairs)
	}
	c.Objective = floats.Sum(f.Squares(c))
	c.Rounding = f.rounding.Resolution(c.Objective, floats.Norm(c.Point, 1))
	return c
}

// Squares returns each response's part of an answer's objective.
func (f *Fitter) Squares(c search.Candidate) []float64 {
	f.predict(f.predictions, c.Point)
	squares := make([]float64, f.responses())
	for value, row := range c.Matching {
		if row < 0 {
			continue
		}
		for j, y := range f.Values.RawRowView(value) {
			e := y - f.predictions.At(int(row), j)
			squares[j] += e * e
		}
	}
	return squares
}

// Polish descends from z by alternating matching and least squares.
func (f *Fitter) Polish(ctx context.Context, z []float64) search.Candidate {
	best := search.Candidate{Point: z, Objective: math.Inf(1)}
	for range maxPolishSteps {
		matching, exact := f.match(ctx, best.Point)
		if slices.Equal(matching, best.Matching) {
			break
		}
		next := f.answer(best.Point, matching)
		settled := next.Objective > best.Objective*(1-settledShare)
		if next.Objective < best.Objective || best.Matching == nil {
			best = next
		}
		if settled || !exact || ctx.Err() != nil {
			break
		}
	}
	return best
}

// Uncertain marks the values that could swap rows with another, or move to a free one, for less than the given rise in the objective.
// It marks spurious values too, if they could take a row.
func (f *Fitter) Uncertain(c search.Candidate, rise float64) []bool {
	f.predict(f.predictions, c.Point)
	holder := slices.Repeat([]int32{-1}, f.rows())
	for _, p := range pairsOf(c.Matching) {
		holder[p.Row] = p.Value
	}
	cost := func(row, value int32) float64 {
		if row < 0 || value < 0 {
			return 0
		}
		return squaredDistance(f.predictions.RawRowView(int(row)), f.Values.RawRowView(int(value)))
	}
	marks := make([]bool, f.values())
	typical := c.Objective / float64(f.pairs())
	for _, b := range f.Blocks {
		f.sweep.Load(b.Rows.of(f.predictions), f.responses())
		for value := int32(b.Values.Start); int(value) < b.Values.End; value++ {
			own := c.Matching[value]
			// Of two values that swap, at least one comes within half the rise of its own cost.
			f.sweep.Within(f.Values.RawRowView(int(value)), max(cost(own, value), typical)+rise, func(place int, square float64) bool {
				row := int32(b.Rows.Start + place)
				other := holder[row]
				if row != own && square+cost(own, other)-cost(own, value)-cost(row, other) <= rise {
					marks[value] = true
					if other >= 0 {
						marks[other] = true
					}
				}
				return true
			})
		}
	}
	return marks
}
