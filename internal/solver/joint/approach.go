package joint

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/solver/inplace"
)

const (
	// An approach takes up to so many steps. Each pairs a sample of about so many points with their nearest, and fits the closest share.
	approachSteps    = 8
	samplePerUnknown = 15
	leastSample      = 200
	closestShare     = 0.8

	// A point is clear of the others if no second one is within so many times its squared distance from the nearest.
	// By chance that is so for a quarter of them in two dimensions, and for far fewer in more.
	clearFactor = 4
	clearShare  = 0.6
)

// A nearPair is a point of the shorter list with its nearest.
type nearPair struct {
	inplace.Pair
	square float64
}

// followUp improves a rough start cheaply, and polishes it if it then looks right. A wrong start is slow to match whole.
func (d *finder) followUp(ctx context.Context, z []float64) {
	d.approach(ctx, z)
	if d.small() || ctx.Err() == nil && d.isClear(z) {
		d.polish(ctx, z)
	} else {
		d.fallback = z
	}
}

// approach moves z by iterated closest points. It measures in the values' shape, where every axis says as much.
func (d *finder) approach(ctx context.Context, z []float64) {
	var before []inplace.Pair
	for step := 0; step < approachSteps && ctx.Err() == nil; step++ {
		d.predict(d.predictions, z)
		var near []nearPair
		d.sampleNearest(d.valueShape.of(d.predictions), d.shapedValues, func(_ []float64, p nearPair) { near = append(near, p) })
		pairs := closest(near, max(int(closestShare*float64(len(near))), d.Unknowns))
		if slices.Equal(pairs, before) {
			return
		}
		d.refit(z, pairs)
		before = pairs
	}
}

// isClear reports whether most points have a nearest that is clear of the others.
func (d *finder) isClear(z []float64) bool {
	d.predict(d.predictions, z)
	var alone, count float64
	d.sampleNearest(d.predictions, d.Values, func(point []float64, p nearPair) {
		count++
		if !d.hasSecond(point, p.square) {
			alone++
		}
	})
	return alone >= clearShare*count
}

// sampleNearest visits some points of the shorter list, each with its nearest in the longer one. It ignores the blocks.
func (d *finder) sampleNearest(predictions, values *mat.Dense, visit func(point []float64, p nearPair)) {
	whole := d.whole()
	_, axes := values.Dims()
	short, long := whole.sides(predictions, values)
	d.sweep.Load(long, axes)
	stride := max(1, whole.pairs()/max(leastSample, samplePerUnknown*d.Unknowns))
	for i := 0; i < whole.pairs(); i += stride {
		point := short[i*axes:][:axes]
		j, square := d.sweep.Nearest(point)
		row, value := whole.pair(i, j)
		visit(point, nearPair{Pair: inplace.Pair{Row: int32(row), Value: int32(value)}, square: square})
	}
}

// hasSecond reports whether a loaded point other than the nearest, or a copy of it, is nearly as near.
func (d *finder) hasSecond(point []float64, nearest float64) (found bool) {
	d.sweep.Within(point, clearFactor*nearest, func(_ int, square float64) bool {
		found = square > nearest
		return !found
	})
	return found
}

// closest returns so many of the pairs, in order of value.
func closest(near []nearPair, count int) (pairs []inplace.Pair) {
	slices.SortStableFunc(near, func(a, b nearPair) int { return cmp.Compare(a.square, b.square) })
	for _, p := range near[:min(count, len(near))] {
		pairs = append(pairs, p.Pair)
	}
	slices.SortFunc(pairs, func(a, b inplace.Pair) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Row, b.Row)) })
	return pairs
}
