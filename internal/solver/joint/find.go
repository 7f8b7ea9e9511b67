package joint

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

const (
	// An answer is plain, and ends the finding, if its evidence is overwhelming and its log₁₀ of false alarms falls by so much a pair.
	plainPerPair = 0.5

	// Up to so many pairings of a row with a value, any start is cheap to polish.
	smallPairings = 1e5

	// So many of a beam's best guesses are followed up. A symmetric design has several that are right.
	followedGuesses = 3

	// A beam gives partners to so many points for each unknown, and so many more.
	pointsPerUnknown = 2
	sparePoints      = 6

	// Up to so many responses are searched alone.
	mostAlone = 6
)

// An effort is how hard each finder tries. The times are one thread's, by estimate, and for all responses together.
type effort struct {
	inPlace, alone  time.Duration
	partners, width int // of a beam
}

var efforts = [...]effort{
	{inPlace: 200 * time.Millisecond, partners: 200, width: 300},
	{alone: 300 * time.Millisecond, partners: 600, width: 3000},
	{inPlace: 2 * time.Second, alone: 4 * time.Second, partners: 1500, width: 20000},
}

// Options steer Find.
type Options struct {
	Threads int
	Seed    uint64

	// Brief leaves out the last and longest effort, as where a quick proof follows.
	Brief bool

	// Alone searches one response by itself with about so much work. It returns that response's coefficients, and their matching.
	Alone func(ctx context.Context, response int, work time.Duration) (z []float64, matching []int32)
}

// Findings are what Find met.
type Findings struct {
	Best search.Candidate

	// Others are the other local minima.
	Others []search.Candidate

	// InPlace is the fit of the rows that never moved, in the values' shape.
	InPlace inplace.Fit

	// surest are the pairs with the fewest false alarms so far. They need not be the best under the present weights.
	surest []inplace.Pair
	alarms float64
}

type finder struct {
	*Fitter
	Options
	Findings
	plain    bool
	fallback []float64 // a start that was not worth polishing

	valueShape               shape
	shapedRows, shapedValues *mat.Dense
}

// Find looks for the best fit, with no proof. What it finds depends on the seed, and neither on the threads nor on a clock.
func (f *Fitter) Find(ctx context.Context, o Options) Findings {
	d := &finder{Fitter: f, Options: o, Findings: Findings{alarms: math.Inf(1)}}
	d.Best.Objective = math.Inf(1)
	d.fallback = f.fit(f.SideBySide)
	if d.small() {
		d.polish(ctx, d.fallback)
	}
	rowShape := newShape(f.Design, f.columns())
	d.valueShape = newShape(f.Values, rowShape.rank())
	if d.valueShape.rank() > 0 {
		d.shapedRows = rowShape.of(f.Design)
		d.shapedValues = d.valueShape.of(f.Values)
		d.tryAll(ctx)
	}
	if d.Best.Matching == nil {
		d.polish(ctx, d.fallback)
	}
	return d.Findings
}

func (d *finder) small() bool { return d.Pairings() <= smallPairings }

func (d *finder) tryAll(ctx context.Context) {
	for i, e := range efforts {
		if i == len(efforts)-1 && (d.Brief || assess.Evidence{Log10FalseAlarms: d.alarms}.Overwhelming()) {
			return
		}
		for _, try := range []func(context.Context, effort){d.tryInPlace, d.tryBeam, d.tryAlone} {
			if d.plain || ctx.Err() != nil {
				return
			}
			try(ctx, e)
		}
	}
}

// polish descends from a start, and keeps what it reaches.
func (d *finder) polish(ctx context.Context, z []float64) {
	c := d.Polish(ctx, z)
	if c.Objective >= d.Best.Objective {
		d.Others = append(d.Others, c)
		return
	}
	if d.Best.Matching != nil {
		d.Others = append(d.Others, d.Best)
	}
	d.Best = c
	e := d.Weigh(c, d.InPlace)
	d.note(pairsOf(c.Matching), e.Log10FalseAlarms)
	steep := e.Log10FalseAlarms <= -plainPerPair*float64(d.pairs())
	d.plain = c.Exact() || e.Overwhelming() && (steep || d.borneOut(c, d.InPlace))
}

func (d *finder) note(pairs []inplace.Pair, alarms float64) {
	if alarms < d.alarms {
		d.surest = pairs
		d.alarms = alarms
	}
}

// tryInPlace takes the values as they stand, in case only some have moved.
func (d *finder) tryInPlace(ctx context.Context, e effort) {
	if e.inPlace == 0 || d.InPlace.Convincing() {
		return
	}
	// The shape has no mean, so its rows serve as the design. They are scaled to be orthonormal again.
	var design mat.Dense
	design.Scale(1/math.Sqrt(float64(d.rows())), d.shapedRows)
	table := inplace.Table{Design: &design, Values: d.shapedValues, Pairs: d.SideBySide}
	d.InPlace = inplace.Find(ctx, table, inplace.Options{Work: e.inPlace, Threads: d.Threads, Seed: d.Seed})
	switch {
	case d.InPlace.Convincing():
		d.note(d.InPlace.Kept, d.InPlace.Log10FalseAlarms)
		d.polish(ctx, d.fit(d.InPlace.Kept))
		d.plain = d.plain || d.InPlace.Open == nil
	case len(d.InPlace.Kept) > d.Unknowns && d.InPlace.Log10FalseAlarms < assess.Chance || d.small() && d.InPlace.Kept != nil:
		d.followUp(ctx, d.fit(d.InPlace.Kept))
	}
}

// tryBeam needs no row in place, but about as many responses as unknowns.
func (d *finder) tryBeam(ctx context.Context, e effort) {
	hidden := d.shapedRows.RawMatrix().Cols - d.valueShape.rank()
	points := min(d.pairs(), pointsPerUnknown*d.Unknowns+sparePoints)
	whole := d.whole()
	partners := max(e.partners, 2*points)
	var short, long outskirts
	if whole.spurious() {
		short = newOutskirts(d.shapedRows, points, hidden)
		long = newOutskirts(d.shapedValues, partners, 0)
	} else {
		short = newOutskirts(d.shapedValues, points, 0)
		long = newOutskirts(d.shapedRows, partners, hidden)
	}
	guesses := beam(ctx, short, long, e.width)
	for _, g := range guesses[:min(len(guesses), followedGuesses)] {
		const nearlyAsGood = 1.5 // times the best guess's cost
		if d.plain && g.cost > nearlyAsGood*guesses[0].cost {
			break
		}
		pairs := make([]inplace.Pair, len(g.partners))
		for i, j := range g.partners {
			row, value := whole.pair(short.indices[i], long.indices[j])
			pairs[i] = inplace.Pair{Row: int32(row), Value: int32(value)}
		}
		d.followUp(ctx, d.fit(pairs))
	}
}

// tryAlone suits few responses. One that is solved alone gives the matching, unless its values lie too thick; all of them give the point.
func (d *finder) tryAlone(ctx context.Context, e effort) {
	if e.alone == 0 || d.Alone == nil {
		return
	}
	var together []float64
	count := min(d.responses(), mostAlone)
	for j := 0; j < count && !d.plain && ctx.Err() == nil; j++ {
		z, matching := d.Alone(ctx, j, e.alone/time.Duration(count))
		together = append(together, z...)
		pairs := pairsOf(matching)
		c := d.answer(d.fit(pairs), matching)
		d.note(pairs, d.falseAlarms(c))
		d.followUp(ctx, c.Point)
	}
	if len(together) == d.Axes() && !d.plain {
		d.polish(ctx, slices.Clone(together))
	}
}
