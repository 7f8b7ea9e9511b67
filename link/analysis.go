package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The terms on which the data are taken to tell the rate. They were chosen by trial, on made-up and on rightly linked public tables.
const (
	// This share of the wrong links must land where right ones hardly do, and so much more for each share of the rate: a weak relation
	// with odd noise can pass for a stronger one with many wrong links. It may be so many times less if the family's own model holds.
	leastRemote, remotePerRate = 0.1, 0.25
	mixtureLeniency            = 2.5

	// The floor must be so many of its errors above the least rate, and above it by so much. Less changes the fit too little to risk.
	toldErrors = 3
	leastExtra = 0.02

	// Its error must be under this share of the right links.
	mostDoubt = 0.2

	// Groups are mostly shuffled if the relation within them is under the first share of that between them, and fully under the second.
	mostlyShuffled, fullyShuffled = 0.6, 0.15

	// A correction needs so many right links beyond its coefficients to be reliable; or so many, if they fit almost exactly.
	leastFreedom, leastFreedomIfTight = 25, 8

	// Trusted rows tell the rate if there are so many for each column, and the others' relation is weaker by so many standard errors.
	trustedPerColumn = 10
	trustedErrors    = 1.64
)

// A rating is the share of wrong links that an estimate rests on.
type rating struct {
	odds  odds
	rate  float64
	doubt float64 // its standard error
}

// An estimate is a fit in the records' own units.
type estimate struct {
	method     Method
	z          []float64
	covariance *mat.SymDense // of z, or nil if the data do not give one
	freedom    int
	scale      float64 // the family's, for GroupSums

	rating
	right []float64 // each row's probability

	// addedError is about how far the wrong links leave z from the plain fit of the rightly linked file: see relative.
	addedError float64

	converged bool
	related   bool // it is better than chance
}

// beatsChance is Wald's test of all the slopes.
func (e estimate) beatsChance() bool {
	if e.covariance == nil {
		return false
	}
	n := len(e.z)
	slopes := mat.NewVecDense(n-1, e.z[1:])
	precision := invert(e.covariance.SliceSym(1, n).(*mat.SymDense))
	if precision == nil { // as for exact data
		const exact = 1e-5
		return relative(math.Sqrt(e.covariance.Trace()), e.z) < exact
	}
	return mat.Inner(slopes, precision, slopes) > distuv.ChiSquared{K: float64(n - 1)}.Quantile(confidence)
}

// An analysis is the answer, and what led to it.
type analysis struct {
	*records
	estimate
	plain estimate
	floor floor

	// untold says that the data do not show the rate, so that the least was assumed.
	untold bool

	sample   *records
	flexible *flexible
	mixture  *mixture // of the sample
	first    estimate // the mixture's
	sound    bool     // it passed its test

	commonest float64 // the greatest share of the sample's responses that are equal
}

// analyse fits the table by the method that suits it.
func (d *records) analyse(ctx context.Context) *analysis {
	a := &analysis{records: d, plain: d.fitPlainly(ctx), floor: floor{upper: 1}}
	a.plain.related = a.plain.beatsChance()
	a.plain.odds = odds{level: math.Inf(-1), slopes: make([]float64, len(d.links.covariates))}
	a.estimate = a.plain
	if d.links.pools == nil || d.outOfTime(ctx) {
		return a
	}
	if d.given != nil && *d.given == 0 && !d.links.hasRivals() {
		a.examine(ctx) // to see whether the data agree
		return a
	}
	sums := d.fitGroupSums(ctx, a.plain.z)
	if !a.isShuffled(sums, fullyShuffled) {
		a.examine(ctx)
		a.estimate = a.choose(ctx, sums)
		a.related = a.related || a.plain.related
		if !a.isShuffled(sums, mostlyShuffled) || !a.untold && a.converged && a.addedError < sums.addedError {
			return a
		}
	}
	d.weighLinks(sums)
	a.estimate = *sums
	a.untold = false
	return a
}

// isShuffled reports whether the groups' sums show a relation, of which less than the given share is left within groups.
func (a *analysis) isShuffled(sums *estimate, share float64) bool {
	if sums == nil || !sums.related {
		return false
	}
	if a.given != nil {
		pulls := a.newCorrection(a.links.withRate(a.plain.odds, *a.given)).pulls
		return 1-floats.Sum(pulls)/float64(a.links.pooled()) < share
	}
	kept, deviation := a.keptWithin(sums.z)
	return kept < share && kept+2*deviation < mostlyShuffled && a.floor.upper > (1-mostlyShuffled)/2
}

// isWeakerWithin reports whether the relation is clearly weaker within groups than the groups' sums show it.
func (a *analysis) isWeakerWithin(sums *estimate) bool {
	if sums == nil || !sums.related {
		return false
	}
	kept, deviation := a.keptWithin(sums.z)
	return kept+toldErrors*math.Hypot(deviation, sums.addedError) < 1
}

// examine fits both models to a sample, and finds the floor.
func (a *analysis) examine(ctx context.Context) {
	a.sample = a.pilot()
	_, _, a.commonest = normalScores(a.sample.y)
	least, most := a.links.limits()
	o := a.sample.links.withRate(a.plain.odds, least+(most-least)/5)
	first := o
	if a.given != nil {
		first = a.sample.links.withRate(o, *a.given)
	}
	a.mixture = a.sample.fitMixture(ctx, a.plain.z, first, a.given)
	a.first = a.mixture.estimate(ctx)

	// A mixture that does not fit calls too many links wrong, so it is a good start only where the plain fit is a poor one.
	index := a.plain.z
	right := slices.Repeat([]float64{1}, a.sample.rows)
	const mostlyWrong, closeFit = 0.5, 0.35
	a.sound = a.isUsable() && a.mixture.passes()
	if a.sound || a.isUsable() && a.family == Gaussian && a.first.rate > mostlyWrong && a.mixture.noise() < closeFit {
		index, right = a.first.z, a.first.right
		o = a.sample.links.withRate(a.first.odds, max(a.first.rate, least+(most-least)/100))
	}
	a.flexible = a.fitFlexible(ctx, a.sample, index, right, o, !a.sound)
	a.floor = a.flexible.floor()
}

// isUsable reports whether the mixture reached a peak that is not just a few rows, or those that rounding makes fit exactly.
func (a *analysis) isUsable() bool {
	const timesCommonest = 2.5
	onAtom := a.family == Gaussian && (a.commonest > mostEqual || a.mixture.isTight() && 1-a.first.rate < timesCommonest*a.commonest)
	return a.first.converged && a.first.covariance != nil && a.first.related && !onAtom && a.hasEnoughRight()
}

// hasEnoughRight reports whether the mixture's right links are so many that it cannot have picked them for fitting well by luck.
func (a *analysis) hasEnoughRight() bool {
	needed := leastFreedom
	if a.mixture.isTight() {
		needed = leastFreedomIfTight
	}
	return floats.Sum(a.first.right) >= float64(a.n+needed)
}

// isStrong reports whether the relation leaves enough room for its floor to be believed, with so many times less than usual.
func (f floor) isStrong(leniency float64) bool {
	return leniency*f.remote >= leastRemote+remotePerRate*f.rate
}

// isYesOrNo reports whether the response has two values. Its own randomness then leaves a floor just as wrong links do.
func (d *records) isYesOrNo() bool {
	least := floats.Min(d.y)
	most := floats.Max(d.y)
	return !slices.ContainsFunc(d.y, func(y float64) bool { return y != least && y != most })
}

// choose settles the rate, and fits at it.
func (a *analysis) choose(ctx context.Context, sums *estimate) estimate {
	if a.given != nil {
		return a.fitAtKnownRate(ctx, *a.given)
	}
	least, _ := a.links.limits()
	f := a.floor
	shown := !a.isYesOrNo() && !f.uneven && f.rate-least > max(toldErrors*f.doubt, leastExtra) && f.doubt < mostDoubt*(1-f.rate)
	tight := a.mixture.isTight() && (a.first.rate-least)*float64(a.sample.rows) > 1.5
	borneOut := shown && f.isStrong(mixtureLeniency) || tight || a.isWeakerWithin(sums)
	if borneOut && a.first.rate < f.upper+2*a.first.doubt || a.links.hasRivals() {
		if e, ok := a.soundMixture(ctx, nil); ok {
			return e
		}
	}
	if shown && f.isStrong(1) {
		if len(a.links.covariates) > 0 { // for the slopes of the odds, on which the floor rests
			f.doubt *= 2
		}
		return a.corrected(ctx, f.rate, f.doubt)
	}
	if rate, doubt, ok := a.rateFromTrusted(); ok {
		return a.corrected(ctx, min(rate, f.upper), doubt)
	}
	a.untold = true
	if least > 0 {
		return a.fitAtKnownRate(ctx, least)
	}
	e := a.plain
	if f.isStrong(1) && f.rate <= leastExtra { // too few to correct for, but worth pointing out
		e.rate = f.rate
		e.odds = a.links.withRate(a.flexible.odds, f.rate)
		e.right = a.links.posterior(e.odds, a.flexible.logRatios(f.rate))
	}
	return e
}

func (a *analysis) fitAtKnownRate(ctx context.Context, rate float64) estimate {
	corrected := a.corrected(ctx, rate, 0)
	e, ok := a.soundMixture(ctx, &rate)
	if !ok {
		return corrected
	}
	// This is Hausman's test, but for the variance that the mixture shares.
	chance := distuv.ChiSquared{K: float64(a.n)}.Quantile(misfitLevel) / float64(a.n)
	if corrected.covariance != nil && math.Pow(floats.Distance(e.z, corrected.z, 2), 2) > chance*corrected.covariance.Trace() {
		return corrected
	}
	e.rate = rate
	return e
}

// soundMixture returns the mixture of all the records, if it passes its test. The rate is learnt if it is nil.
func (a *analysis) soundMixture(ctx context.Context, rate *float64) (e estimate, ok bool) {
	if !a.sound {
		return e, false
	}
	if a.sample == a.records && (rate == nil) == a.mixture.learnsLevel {
		return a.first, true
	}
	m := a.mixture.on(ctx, a.records, rate)
	e = m.estimate(ctx)
	return e, e.converged && e.covariance != nil && m.passes()
}

// corrected is fitCorrected. If the mixture, which assumes so much more, agrees with it, then both are near the truth.
func (a *analysis) corrected(ctx context.Context, rate, doubt float64) estimate {
	e := a.fitCorrected(ctx, a.plain, rating{odds: a.links.withRate(a.flexible.odds, rate), rate: rate, doubt: doubt}, a.flexible)
	if a.isUsable() && e.converged {
		e.addedError = min(e.addedError, max(a.first.addedError, relative(floats.Distance(a.first.z, e.z, 2), e.z)))
	}
	return e
}

// rateFromTrusted compares the slope of the responses on the plain fit among the sure rows with that among the others.
func (a *analysis) rateFromTrusted() (rate, doubt float64, ok bool) {
	pooled := a.links.pooled()
	if a.rows-pooled < trustedPerColumn*a.n || pooled < trustedPerColumn || a.links.hasRivals() || a.links.groups != nil {
		return 0, 0, false
	}
	slopeAmong := func(rows []int32) (slope, deviation float64) {
		part := *a.records
		part.links = &linkage{pools: [][]int32{rows}}
		return part.keptWithin(a.plain.z)
	}
	others, othersError := slopeAmong(a.links.pools[0])
	sure, sureError := slopeAmong(slices.Concat(a.links.blocks()[1:]...))
	const mostWrong = 0.9
	if sure-others < trustedErrors*math.Hypot(sureError, othersError) || sure < toldErrors*sureError {
		return 0, 0, false
	}
	share := float64(pooled) / float64(a.rows)
	return share * min(1-others/sure, mostWrong), share * math.Hypot(othersError, sureError*others/sure) / sure, true
}
