package sense

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

// Work is given as the time that one thread would take by the solver's own estimates, so no answer depends on a clock.
const (
	// The search over full matchings, which is all that clean data need, gets a short turn first and a long one last.
	firstFullWork = 30 * time.Millisecond
	lastFullWork  = 2 * time.Second

	// findingWork is the most that the finder gets. Four unknowns and 100 rows can need seconds.
	findingWork = 10 * time.Second

	// briefProofWork is what the proof of a chosen overlap gets, unless the problem is Exhaustive.
	briefProofWork = 500 * time.Millisecond
)

// worthLeavingOut is how many times as closely the rest must fit, for values to be left out without convincing evidence.
// On clean data in heavy noise, leaving out the tails gains a factor of two or three.
const worthLeavingOut = 4

// An opening is a model, and what is known before its search.
type opening struct {
	*model
	start       search.Candidate
	twins       [][]float64  // see guess
	found       bool         // the finder was thorough
	inPlace     *inplace.Fit // nil until it has been looked for
	evaluations int64
}

// open finds a first answer for a problem's model. With AutoOverlap that model matches all it can, and open chooses the number of pairs.
func open(ctx context.Context, p Problem, m *model, s homsense.Settings, kernels *kernel.Set) (opening, error) {
	var err error
	var f *finder
	if m.partial || p.Overlap == AutoOverlap {
		f, err = newFinder(p, s, m)
	}
	switch {
	case err != nil:
		return opening{}, err
	case f == nil:
		return openFully(ctx, m, s), nil
	case m.partial:
		f.examineAsItStands(ctx)
		f.search(ctx, findingWork)
		return f.opening(ctx, m, f.choose(ctx)), nil
	}

	fullBest, evaluations := f.searchAllSizes(ctx, m)
	chosen := f.choose(ctx)
	full := m
	if chosen.pairs < full.pairs && (f.convinced() || f.closeness(chosen, full, fullBest.Objective) > worthLeavingOut) {
		asked := p
		asked.Overlap = chosen.pairs
		if m, err = newModel(asked, kernels); err != nil {
			return opening{}, err
		}
	}
	o := f.opening(ctx, m, chosen)
	o.evaluations += evaluations
	if m == full && fullBest.Objective < o.start.Objective {
		o.start = fullBest
	}
	return o, nil
}

// openFully finds a first answer for a model that matches all it can, with each finder that its shape suits.
func openFully(ctx context.Context, m *model, s homsense.Settings) opening {
	f := newFitter(m)
	o := opening{model: m}
	if m.hasFewValues() {
		o.start, o.evaluations = f.chooseRows(ctx, f.polish(ctx, m.inFileOrder), s.Threads)
		return o
	}
	o.start.Objective = math.Inf(1)
	o.inPlace = m.findInPlace(ctx, s)
	if o.inPlace != nil && (o.inPlace.Convincing() || o.inPlace.Point != nil && m.rows <= hopefulRows) {
		o.start = f.fromInPlace(ctx, o.inPlace)
		if o.inPlace.Convincing() && o.inPlace.Open == nil {
			return o
		}
	}
	guessed, twins := f.guess(ctx)
	// A start that is only another chance minimum is no help to the search.
	if standsOut*o.start.Objective > guessed.Objective && (o.inPlace == nil || !o.inPlace.Convincing()) {
		o.start = guessed
	}
	o.start = better(guessed, o.start)
	o.twins = twins
	if m.suitsReflections() {
		o.start, o.evaluations = f.reflect(ctx, o.start, s)
	}
	return o
}

// examineAsItStands starts from the values' own order.
func (f *finder) examineAsItStands(ctx context.Context) {
	f.examine(ctx, f.inFileOrder)
	fit := f.findInPlace(ctx, f.settings)
	if fit != nil && fit.Convincing() {
		f.examine(ctx, fit.Point)
	}
}

// searchAllSizes runs the finder, helped by the search over full matchings. It returns that search's best and its evaluations.
func (f *finder) searchAllSizes(ctx context.Context, full *model) (best search.Candidate, evaluations int64) {
	best, _ = newFitter(full).guess(ctx)
	searchFully := func(work time.Duration) (proved bool) {
		outcome := full.searchBriefly(ctx, best, f.settings, work)
		best = outcome.Best
		evaluations += outcome.Evaluations
		f.examine(ctx, f.pointFrom(full, best.Point))
		return outcome.Proved
	}
	proved := searchFully(firstFullWork)
	if !f.convinced() {
		f.examineAsItStands(ctx)
	}
	f.search(ctx, findingWork)
	if !proved && !f.convinced() {
		searchFully(lastFullWork)
	}
	return best, evaluations
}

// searchBriefly spends about so much work. No proof is claimed, so a region that holds the usual fits will do.
func (m *model) searchBriefly(ctx context.Context, start search.Candidate, s homsense.Settings, work time.Duration) search.Outcome {
	const usualGain = 0.5
	p := m.searchProblem(m.geometry(usualGain*math.Sqrt(float64(m.pairs)/float64(m.rows))), start)
	return search.Run(ctx, p, search.Options{Gap: s.Gap, Threads: s.Threads, Seed: s.Seed, MaxWork: 1 + int64(work/p.Cost)})
}

// closeness returns how many times smaller a trial's residuals are than those of a full matching with the given objective.
func (f *finder) closeness(t trial, full *model, objective float64) float64 {
	_, unknowns := f.basis.U.Dims()
	before := full.norm * math.Sqrt(objective/float64(full.freedom()))
	return before / math.Sqrt(f.background.credible(t.cost, t.pairs)/float64(t.pairs-unknowns))
}

// opening takes the finder's answers to a model with a set number of pairs.
func (f *finder) opening(ctx context.Context, m *model, chosen trial) opening {
	fit := newFitter(m)
	o := opening{model: m, evaluations: f.evaluations()}
	o.found = m.partial && (f.convinced() || f.covered())
	o.start = fit.polish(ctx, m.pointFrom(f.model, chosen.z))
	if t, ok := f.bySize[m.pairs]; ok && !slices.Equal(t.z, chosen.z) && ctx.Err() == nil {
		other := fit.polish(ctx, m.pointFrom(f.model, t.z))
		if other.Objective < o.start.Objective {
			o.start = other
		}
	}
	return o
}

// pointFrom returns the point with the same predictions as z has in another model of the same data.
func (m *model) pointFrom(other *model, z []float64) []float64 {
	fitted := make([]float64, m.rows)
	point := make([]float64, m.columns)
	whiten.Predict(fitted, other.design, z)
	for row, prediction := range fitted {
		floats.AddScaled(point, (prediction*other.norm+(other.shift-m.shift))/m.norm, m.design.RawRowView(row))
	}
	return point
}
