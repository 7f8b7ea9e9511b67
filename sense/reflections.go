package sense

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/solver/search"
)

// With many unknowns and no row in place, the answer lies where two sets nearly meet: the predictions that the design
// can make, and the rearrangements of the values. Alternating between the nearest points of each stops at the first local
// minimum. Elser's relaxed reflections go on from there, and come to rest only where the sets do meet.

const (
	// A walk starts at random and takes so many steps, each of this share of the gap between the two sets. These were chosen by trial.
	walkSteps = 500
	relaxing  = 0.25

	// The finder can stop after each round of so many walks.
	walksPerRound = 16

	// It runs if the proof is expected to take so many nanoseconds. It may cost this share of that, and no more than this.
	leastWorkToReflect = 1e11
	reflectingShare    = 0.02
	mostReflectingWork = 100 * time.Second

	// With as many values as rows the search finds sooner, so the proof must be so many times longer.
	squareFactor = 10

	// The walks' first turn is so long. The search's is one part in so many of theirs, up to a limit.
	firstTurn         = 400 * time.Millisecond
	searchParts       = 2
	longestSearchTurn = 2 * time.Second

	// An answer stands out if every other minimum has so many times its objective.
	standsOut = 4

	// Past so many rows in a group, a step is so slow that the search finds sooner.
	mostReflectedRows = 400

	reflectionStream = 12
)

// suitsReflections reports whether the search would find slowly, and reflections might not.
func (m *model) suitsReflections() bool {
	plain := !m.partial && !m.problem.Ordered && !m.problem.Signs
	least := leastWorkToReflect
	if m.square() {
		least *= squareFactor
	}
	return plain && m.rows <= mostReflectedRows*len(m.blocks) && m.expectedWork() >= least
}

// A reflector walks on one thread.
type reflector struct {
	*fitter
	axes [][]float64 // the design's columns

	// The walk's place, its nearest predictions, and its reflection in those.
	place, nearest, reflected []float64
	z                         []float64
}

func newReflector(m *model) *reflector {
	r := &reflector{fitter: newFitter(m), z: make([]float64, m.columns)}
	for j := range m.columns {
		r.axes = append(r.axes, mat.Col(nil, j, m.design))
	}
	r.place = make([]float64, m.rows)
	r.nearest = make([]float64, m.rows)
	r.reflected = make([]float64, m.rows)
	return r
}

// A contest is the best answer of the walks and the search so far.
type contest struct {
	*fitter
	best     search.Candidate
	runnerUp float64 // the least objective that a walk reached elsewhere
	sure     bool    // the best is exact, or its evidence overwhelming
}

// offer takes an answer.
func (c *contest) offer(other search.Candidate) {
	distinct := floats.Distance(other.Point, c.best.Point, 2) > min(other.Apart(), c.best.Apart())
	if distinct {
		c.runnerUp = min(c.runnerUp, max(other.Objective, c.best.Objective))
	}
	if other.Objective < c.best.Objective {
		c.best = other
		c.sure = other.Exact() || c.weigh(other).Overwhelming()
	}
}

// report tells the caller of the best answer, since the walks can take most of a minute.
func (c *contest) report(s homsense.Settings) {
	if s.Progress != nil {
		s.Progress(homsense.Progress{Objective: c.userObjective(c.best.Objective)})
	}
}

// reflect returns an answer no worse than the start, and the evaluations that it took. The search's own finding is
// quicker on some problems, so the two take ever longer turns. It stops at an answer that is sure, or that stands out.
func (f *fitter) reflect(ctx context.Context, start search.Candidate, s homsense.Settings) (best search.Candidate, evaluations int64) {
	var crew []*reflector
	for range min(s.Threads, walksPerRound) {
		crew = append(crew, newReflector(f.model))
	}
	c := contest{fitter: f, best: start, runnerUp: math.Inf(1), sure: start.Exact() || f.weigh(start).Overwhelming()}
	left := time.Duration(min(reflectingShare*f.expectedWork(), float64(mostReflectingWork)))
	seed := s.Seed << 32
	for turn := firstTurn; left > 0 && !c.sure && ctx.Err() == nil; turn *= 2 {
		outcome := f.searchBriefly(ctx, c.best, s, min(turn/searchParts, longestSearchTurn))
		c.offer(outcome.Best)
		c.report(s)
		evaluations += outcome.Evaluations
		for end := max(left-turn, 0); left > end && !c.sure && ctx.Err() == nil; left -= walksPerRound * walkSteps * f.scalarCost() {
			ends := slices.Repeat([]search.Candidate{c.best}, walksPerRound)
			parallel.Team(len(crew)).OnThreads(ctx, walksPerRound, func(thread, i int) {
				ends[i] = crew[thread].walk(ctx, rand.New(rand.NewPCG(seed+uint64(i), reflectionStream)))
			})
			seed += walksPerRound
			evaluations += walksPerRound * walkSteps
			for _, end := range ends {
				c.offer(end)
			}
			c.report(s)
		}
		if outcome.Proved || standsOut*c.best.Objective < c.runnerUp {
			break
		}
	}
	return c.best, evaluations
}

// walk returns the minimum near the place where the two sets came closest.
func (r *reflector) walk(ctx context.Context, rng *rand.Rand) search.Candidate {
	size := floats.Norm(r.values, 2) / math.Sqrt(float64(len(r.values)))
	for i := range r.place {
		r.place[i] = size * rng.NormFloat64()
	}
	closest := make([]float64, r.columns)
	least := math.Inf(1)
	for step := 0; step < walkSteps && ctx.Err() == nil; step++ {
		r.project(size * math.Sqrt(float64(r.rows)))
		gap := r.step()
		if gap < least {
			least = gap
			copy(closest, r.z)
		}
	}
	return r.polish(ctx, closest)
}

// project finds the nearest predictions. Where all rows and values are matched, their norm is known to be the given one.
func (r *reflector) project(norm float64) {
	for j, axis := range r.axes {
		r.z[j] = floats.Dot(axis, r.place)
	}
	length := floats.Norm(r.z, 2)
	if r.square() && length > 0 {
		floats.Scale(norm/length, r.z)
	}
	clear(r.nearest)
	for j, axis := range r.axes {
		floats.AddScaled(r.nearest, r.z[j], axis)
	}
}

// step moves the walk along the gap from its nearest predictions to the rearrangement nearest to its reflection.
// It returns the square of that gap.
func (r *reflector) step() (gap float64) {
	for i, x := range r.nearest {
		r.reflected[i] = 2*x - r.place[i]
	}
	r.matching = r.matching[:0]
	for _, b := range r.blocks {
		r.matchBlock(b, r.reflected[b.rows.start:b.rows.end], nil)
	}
	for _, p := range r.matching { // a row that has no value is free, and stays as it is
		r.reflected[p.row] = r.values[p.value]
	}
	for i, x := range r.nearest {
		miss := r.reflected[i] - x
		r.place[i] += relaxing * miss
		gap += miss * miss
	}
	return gap
}
