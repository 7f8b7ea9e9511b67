package sense

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

// Real tables are seldom shuffled throughout. The rows that are still in place give the coefficients
// where a search is hopeless, and are evidence where the values lie too thick for their matching to be any.

const (
	// Looking for rows in place may cost this share of what the proof is expected to, and no more than this.
	inPlaceShare    = 0.02
	mostInPlaceWork = 4 * time.Second

	// A direction that the rows in place leave open is scanned at so many points on either side: out to the values'
	// own norm, and then so many times closer each time. Several directions are gone through more than once.
	openSteps  = 16
	openZooms  = 4
	openZoom   = 5
	openSweeps = 3

	// Up to so many rows it is cheap to descend from a fit that is not convincing.
	hopefulRows = 2000

	// A descent from the rows in place goes on for up to so many polishes.
	mostPolishes = 5

	// The optimum is at odds with the rows in place if the two fits part by so many of
	// the latter's standard errors, and by this share of the predictions.
	oddErrors = 3
	oddShare  = 0.01

	// The whole matching bears the rows in place out if its residuals are at most so many times theirs.
	bearsOut = 1.5
)

// sideBySide returns the pairs of a row and a value that may never have been parted.
func (l *layout) sideBySide(p Problem, values int) (pairs []inplace.Pair) {
	rows, _ := p.Design.Dims()
	rowAt := placesOf(l.rowOf, rows)
	valueAt := placesOf(l.valueOf, values)
	if p.SideBySide != nil {
		for _, match := range p.SideBySide {
			if rowAt[match[0]] >= 0 && valueAt[match[1]] >= 0 {
				pairs = append(pairs, inplace.Pair{Row: rowAt[match[0]], Value: valueAt[match[1]]})
			}
		}
		return pairs
	}
	blockOf := make([]int32, len(l.valueOf))
	next := make([]int, len(l.blocks)) // row of each block
	for i, b := range l.blocks {
		next[i] = b.rows.start
		for place := b.values.start; place < b.values.end; place++ {
			blockOf[place] = int32(i)
		}
	}
	for _, place := range valueAt {
		if place >= 0 && next[blockOf[place]] < l.blocks[blockOf[place]].rows.end {
			pairs = append(pairs, inplace.Pair{Row: int32(next[blockOf[place]]), Value: place})
			next[blockOf[place]]++
		}
	}
	return pairs
}

// placesOf inverts a list of indices below size. An index that is not listed has the place -1.
func placesOf(indices []int32, size int) []int32 {
	places := slices.Repeat([]int32{-1}, size)
	for place, i := range indices {
		places[i] = int32(place)
	}
	return places
}

// asItStands returns the model as a table whose rows may be in place.
func (m *model) asItStands() inplace.Table {
	values := mat.NewDense(len(m.values), 1, m.values)
	return inplace.Table{Design: m.design, Values: values, Pairs: m.sideBySide(m.problem, len(m.problem.Values))}
}

func (m *model) mayBeInPlace() bool { return !m.problem.Ordered && !m.problem.Signs }

// findInPlace returns nil if the proof is so quick that looking would slow it.
func (m *model) findInPlace(ctx context.Context, s homsense.Settings) *inplace.Fit {
	work := time.Duration(min(inPlaceShare*m.expectedWork(), float64(mostInPlaceWork)))
	if !m.mayBeInPlace() || work < inplace.LeastWork(m.pairs, m.columns, 1) {
		return nil
	}
	return new(inplace.Find(ctx, m.asItStands(), inplace.Options{Work: work, Threads: s.Threads, Seed: s.Seed}))
}

// checkInPlace is findInPlace for the assessment. It looks once, and only if the values are correlated with their rows.
func (m *model) checkInPlace(ctx context.Context, s homsense.Settings) *inplace.Fit {
	if !m.mayBeInPlace() || m.partial {
		return nil
	}
	table := m.asItStands()
	if !table.Correlated() {
		return nil
	}
	return new(inplace.Find(ctx, table, inplace.Options{Work: inplace.LeastWork(m.pairs, m.columns, 1), Seed: s.Seed}))
}

// fromInPlace descends from the fit of the rows in place. Those may leave a direction open, as when
// all the rows of a rare dummy have moved. The matching is then tried along it.
func (f *fitter) fromInPlace(ctx context.Context, fit *inplace.Fit) search.Candidate {
	z := slices.Clone(fit.Point)
	for range min(len(fit.Open), openSweeps) {
		for _, direction := range fit.Open {
			for zoom := range openZooms {
				f.scanAlong(ctx, z, direction, f.longest*math.Pow(openZoom, -float64(zoom)))
			}
		}
	}
	return f.polishFully(ctx, z)
}

// scanAlong moves z along a direction, by up to the reach, to where the matching costs least.
func (f *fitter) scanAlong(ctx context.Context, z, direction []float64, reach float64) {
	least := math.Inf(1)
	var lowest float64
	point := make([]float64, len(z))
	for step := -openSteps; step <= openSteps && ctx.Err() == nil; step++ {
		along := reach * float64(step) / openSteps
		cost, _ := f.match(floats.AddScaledTo(point, z, along, direction))
		if cost < least {
			least = cost
			lowest = along
		}
	}
	floats.AddScaled(z, lowest, direction)
}

// polishFully is polish for a start that the search will not go on from.
func (f *fitter) polishFully(ctx context.Context, z []float64) search.Candidate {
	const worthwhile = 0.99 // of the objective before
	best := f.polish(ctx, z)
	for range mostPolishes - 1 {
		before := best.Objective
		best = better(best, f.polish(ctx, slices.Clone(best.Point)))
		if best.Objective > worthwhile*before || ctx.Err() != nil {
			break
		}
	}
	return best
}

// atOdds returns how far an answer is from the fit of the rows in place, as a share of that, or 0 if their errors explain it.
func (m *model) atOdds(fit *inplace.Fit, z []float64) float64 {
	var seen float64 // the share of the design that the kept rows make up
	var squares float64
	change := floats.SubTo(make([]float64, len(z)), z, fit.Point)
	for _, p := range fit.Kept {
		row := m.design.RawRowView(int(p.Row))
		seen += floats.Dot(row, row) / float64(m.columns)
		moved := floats.Dot(row, change)
		squares += moved * moved
	}
	share := math.Sqrt(squares/seen) / floats.Norm(fit.Point, 2)
	if squares < oddErrors*oddErrors*float64(m.columns)*fit.Noise*fit.Noise || share < oddShare {
		return 0
	}
	return share
}

// vouchesFor reports whether the rows in place are evidence for all of an answer.
func (m *model) vouchesFor(fit *inplace.Fit, c search.Candidate) bool {
	if fit == nil || !fit.Convincing() || m.partial {
		return false
	}
	borneOut := c.Objective <= bearsOut*bearsOut*fit.Noise*fit.Noise*float64(m.freedom())
	return borneOut && m.atOdds(fit, c.Point) == 0 && fit.Open == nil
}

// tryLink warns if the rows in place are better evidence than the matching is, and give another answer.
func (f *fitter) tryLink(fit *inplace.Fit, best search.Candidate) []homsense.Warning {
	if fit == nil || !fit.Convincing() || !f.square() || f.weigh(best).Log10FalseAlarms < fit.Log10FalseAlarms {
		return nil
	}
	apart := f.atOdds(fit, best.Point)
	if apart == 0 {
		return nil
	}
	return []homsense.Warning{{
		Code: "try_link",
		Message: fmt.Sprintf("about %.0f%% of the values seem to be in place, and their own fit differs from this one by %.2g%%; "+
			"the best matching ignores their order and so fits the noise, which 'homsense link' does not", 100*fit.Share, 100*apart),
	}}
}
