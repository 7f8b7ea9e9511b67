// Package subset finds a linear fit to a few values of many rows. With n unknowns, any n of the values fix the
// coefficients once their rows are known; so it tries them on every ordered choice of n rows, and tests the other values.
// That is Tsakiris and Peng's Algorithm-B. The design is orthonormal throughout.
package subset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Choices enumerates the ways to give some chosen values to different rows, and solves each exactly.
type Choices struct {
	design *mat.Dense
	chosen []float64
	rows   []int // given so far

	// After d values the solutions are points[d] plus the span of the n − d orthonormal free[d].
	points [][]float64
	free   [][][]float64
}

// NewChoices is given at least one value, and at most one for each column.
func NewChoices(design *mat.Dense, chosen []float64) *Choices {
	_, n := design.Dims()
	s := &Choices{design: design, chosen: chosen}
	for d := range n + 1 {
		s.points = append(s.points, make([]float64, n))
		s.free = append(s.free, slices.Collect(slices.Chunk(make([]float64, (n-d)*n), n)))
	}
	for j, unit := range s.free[0] {
		unit[j] = 1
	}
	return s
}

// Each gives the next value to the row, and yields a solution for every way to
// give the rest. It reports false once yield has, or ctx is done.
func (s *Choices) Each(ctx context.Context, row int, yield func(z []float64) bool) bool {
	d := len(s.rows)
	if slices.Contains(s.rows, row) || !s.impose(d, s.design.RawRowView(row)) {
		return true
	}
	if d+1 == len(s.chosen) {
		return yield(s.points[d+1])
	}
	s.rows = append(s.rows, row)
	more := ctx.Err() == nil
	for next := 0; more && next < s.design.RawMatrix().Rows; next++ {
		more = s.Each(ctx, next, yield)
	}
	s.rows = s.rows[:d]
	return more
}

// impose makes the row predict value d, unless it depends on the rows before.
func (s *Choices) impose(d int, row []float64) bool {
	// Plane rotations turn the free directions until the row sees only one.
	seen := s.points[d+1]
	copy(seen, s.free[d][0])
	reach := floats.Dot(seen, row)
	for i, other := range s.free[d][1:] {
		part, cos, sin := floats.Dot(other, row), 1.0, 0.0
		length := math.Hypot(reach, part)
		if length > 0 {
			cos = reach / length
			sin = part / length
			reach = length
		}
		for j, x := range other {
			seen[j], s.free[d+1][i][j] = cos*seen[j]+sin*x, cos*x-sin*seen[j]
		}
	}
	const dependent = 1e-20 // the share of its squared length below which what is new in a row is rounding error
	if reach*reach <= dependent*floats.Dot(row, row) {
		return false
	}
	floats.AddScaledTo(seen, s.points[d], (s.chosen[d]-floats.Dot(row, s.points[d]))/reach, seen)
	return true
}

// Distinct returns the first so many of the values in the given order, all different if there are enough.
func Distinct(values []float64, order []int, count int) []float64 {
	var chosen, repeats []float64
	for _, i := range order {
		if slices.Contains(chosen, values[i]) {
			repeats = append(repeats, values[i])
			continue
		}
		chosen = append(chosen, values[i])
		if len(chosen) == count {
			break
		}
	}
	return append(chosen, repeats...)[:count]
}
