// Package assign matches each of k points (rows) to its own one of m ≥ k others
// (columns) for the least sum of squared distances, by shortest augmenting paths.
//
// It departs from the textbook method in four ways. Costs are computed when
// needed, so memory is linear. It starts from any tolls on the columns, such as
// those of a similar problem. It stops once its lower bound reaches a target.
// And that bound is checked from the tolls alone, so it does not rest on the
// paths being right.
//
// A toll is a dual variable: a price on a point, which a matching pays for using it.
//
// The bound: for any tolls t ≥ 0, a matching pays each toll at most once, so it
// costs at least Σᵢ minⱼ (cᵢⱼ + tⱼ) − Σⱼ tⱼ. At the best tolls that is the minimum.
// If only some of the rows are to be matched, the first sum is over the cheapest so many.
package assign

import (
	"context"
	"slices"

	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/numeric/precise"
)

// overshoot is the share by which a path search aims past the target, since its running total is not rigorous.
const overshoot = 1e-6

// spareRoundings are those within one cost of up to usualAxes, beside one for each term of a sum. Each further axis adds one.
const (
	spareRoundings = 8
	usualAxes      = 3
)

// blursPerRow is how many keys' errors each row may add to a solution's cost.
const blursPerRow = 4

// Solver matches changing rows to columns that seldom change. It allocates nothing after New.
type Solver struct {
	kernels       *kernel.Set
	rows, columns side
	axes, pairs   int

	keys, far, costs []float64
	entries, closed  []float64 // see choose
	path             []visit
	scans            int // since the context was last looked at
}

// A side is the rows or the columns. Throughout, cᵢⱼ plus both tolls is at least
// 0, and is 0 for a matched pair.
type side struct {
	points  []float64
	cloud   *kernel.Cloud
	tolls   []float64
	partner []int32 // or -1
	via     []int32 // on a path, the point of the other side that leads here
}

func newSide(count, axes, others int) side {
	cloud := kernel.NewCloud(count, axes, others)
	return side{cloud: cloud, tolls: cloud.NewTolls(), partner: make([]int32, count), via: make([]int32, count)}
}

// New returns a solver that matches so many pairs, for the given number of rows.
// Coordinates go point by point.
func New(kernels *kernel.Set, axes, pairs, rows int, columns []float64) *Solver {
	count := len(columns) / axes
	s := &Solver{
		kernels: kernels,
		axes:    axes,
		pairs:   pairs,
		rows:    newSide(rows, axes, count),
		columns: newSide(count, axes, rows),
		path:    make([]visit, 0, rows+1),
		costs:   make([]float64, rows),
	}
	s.MoveColumns(columns)
	s.keys = make([]float64, max(len(s.columns.tolls), len(s.rows.tolls)))
	s.far = slices.Repeat([]float64{kernel.Far}, len(s.keys))
	s.entries = s.columns.cloud.NewTolls()
	s.closed = s.rows.cloud.NewTolls()
	return s
}

// MoveColumns replaces the columns by as many others.
func (s *Solver) MoveColumns(columns []float64) {
	s.columns.points = columns
	s.columns.cloud.Load(columns)
}

// Partial reports whether some rows stay unmatched. Solve then ignores the tolls that it is given.
func (s *Solver) Partial() bool { return s.pairs < len(s.rows.partner) }

// Solve matches the rows, starting from the given tolls on the columns, which it
// updates. It returns a lower bound on the least cost. It stops early if the
// bound reaches the target or ctx is done, and otherwise reports that it is complete.
func (s *Solver) Solve(ctx context.Context, rows, tolls []float64, target float64) (bound float64, complete bool) {
	s.rows.points = rows
	if s.Partial() {
		s.startAfresh()
		bound = s.bound()
		if bound >= target {
			return bound, false
		}
		complete = s.choose(ctx, target*(1+overshoot))
		return max(s.bound(), bound), complete
	}
	bound = s.startFrom(tolls, target)
	if bound >= target {
		return bound, false
	}
	complete = s.augmentAll(ctx, (target-bound)+overshoot*target)
	copy(tolls, s.columns.tolls)
	return max(s.bound(), 0), complete
}

// startAfresh takes away all tolls and pairs.
func (s *Solver) startAfresh() {
	clear(s.columns.tolls[:len(s.columns.partner)])
	s.matchNone()
}

// startFrom takes the given tolls, makes the pairs that they suggest, and returns their bound.
func (s *Solver) startFrom(tolls []float64, target float64) (bound float64) {
	for j, toll := range tolls {
		// Larger tolls are never needed, and would swamp the costs with their rounding.
		if toll > target {
			toll = target
		}
		s.columns.tolls[j] = toll
	}
	bound = s.bound()
	s.matchNearest()
	return bound
}

// bound evaluates the package's bound at the columns' tolls, less its rounding
// error. It leaves each row's best column in keys.
func (s *Solver) bound() float64 {
	tolls := s.price()
	return difference(cheapest(s.costs, s.pairs), tolls, len(s.keys)+max(0, s.axes-usualAxes))
}

// price sets each row's least cost with its toll, and returns the sum of all tolls.
func (s *Solver) price() (tolls float64) {
	keys := s.keys[:len(s.rows.partner)]
	s.kernels.Nearest(keys, s.rows.points, s.columns.cloud, s.columns.tolls)
	for i, key := range keys {
		s.costs[i], _, _ = s.columns.cloud.Split(key)
	}
	for _, toll := range s.columns.tolls[:len(s.columns.partner)] {
		tolls += toll
	}
	return tolls
}

// difference returns one sum less another, and less the rounding of both. Each has at most so many terms.
func difference(paid, tolls float64, terms int) float64 {
	return paid - tolls - float64(terms+spareRoundings)*precise.Roundoff*(paid+tolls)
}

func (s *Solver) matchNone() {
	for i := range s.rows.partner {
		s.rows.partner[i] = -1
	}
	for j := range s.columns.partner {
		s.columns.partner[j] = -1
	}
}

// matchNearest gives each row its best column, unless an earlier row has it.
func (s *Solver) matchNearest() {
	s.matchNone()
	for i := range s.rows.partner {
		cost, j, _ := s.columns.cloud.Split(s.keys[i])
		s.rows.tolls[i] = -cost
		if s.columns.partner[j] < 0 {
			s.rows.partner[i] = int32(j)
			s.columns.partner[j] = int32(i)
		}
	}
}

// Matching returns each row's column or -1 after Solve, and the cost. After an early
// stop, rows take their nearest free columns until there are enough pairs. The slice is valid
// until the next call.
func (s *Solver) Matching() (partner []int32, cost float64) {
	return s.rows.partner, s.fill(s.pairs - s.matched())
}

// matched returns the number of pairs so far.
func (s *Solver) matched() (count int) {
	for _, j := range s.rows.partner {
		if j >= 0 {
			count++
		}
	}
	return count
}

// fill gives so many more rows their nearest free columns, and returns the cost of all pairs.
func (s *Solver) fill(missing int) (cost float64) {
	rows := &s.rows
	columns := &s.columns
	for j, i := range columns.partner {
		columns.tolls[j] = 0
		if i >= 0 {
			columns.tolls[j] = kernel.Far
		}
	}
	for i := range rows.partner {
		point := rows.points[i*s.axes:][:s.axes]
		if rows.partner[i] < 0 {
			missing--
			if missing < 0 {
				continue
			}
			s.kernels.Nearest(s.keys[:1], point, columns.cloud, columns.tolls)
			_, j, _ := columns.cloud.Split(s.keys[0])
			rows.partner[i] = int32(j)
			columns.partner[j] = int32(i)
			columns.tolls[j] = kernel.Far
		}
		for a, x := range point {
			diff := x - columns.points[int(rows.partner[i])*s.axes+a]
			cost += diff * diff
		}
	}
	return cost
}

// Blur returns the share of the target by which a complete solution's cost may exceed its bound.
func (s *Solver) Blur() float64 {
	return blursPerRow * float64(len(s.rows.partner)) * s.columns.cloud.Blur()
}
