package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/homsense/homsense"
)

const (
	// highestRate is the share of the rows that can be wrong up to which a correction is worked out.
	highestRate = 0.9

	// The coefficients are shown at so many steps of the rate, or half as many past
	// so many rows. They cover at least this much above the least.
	rateSteps  = 6
	manyRows   = 200_000
	leastRange = 0.3
)

func (d *records) result(ctx context.Context, a *analysis) (*Result, error) {
	r := &Result{
		Method:        a.method,
		Coefficients:  d.coefficients(a.z),
		LeastSquares:  d.coefficients(a.plain.z),
		MismatchRate:  a.rate,
		RateInterval:  a.rateInterval(),
		Probabilities: a.right,
		Fitted:        d.predict(a.z),
	}
	if slices.ContainsFunc(slices.Concat(r.Coefficients, r.LeastSquares), notFinite) {
		return nil, &homsense.InputError{Input: "Response", Reason: "the coefficients are beyond the range of 64-bit numbers; change the units"}
	}
	r.Noise = a.noise()
	for i, eta := range r.Fitted {
		r.Fitted[i] = d.family.mean(d.mean + d.spread*eta)
	}
	far, reached := a.farthest(ctx)
	a.setIntervals(r, far)
	r.ByRate = a.byRate(ctx)
	change := relative(floats.Distance(far, a.z, 2), far)
	if !reached {
		change = math.Inf(1)
	}
	a.judge(ctx, r, change)
	return r, nil
}

// noise returns the residuals' standard deviation in the right links, in the caller's units.
func (a *analysis) noise() float64 {
	if a.family == Gaussian && a.method == GroupSums {
		return a.spread * a.estimate.scale
	}
	var squares float64
	for i, mean := range a.means(a.z) {
		squares += a.right[i] * (a.y[i] - mean) * (a.y[i] - mean)
	}
	unit := a.spread
	if a.family == Gamma {
		unit = math.Exp(a.mean)
	}
	return unit * math.Sqrt(squares/max(floats.Sum(a.right)-float64(a.n), 1))
}

func (a *analysis) rateInterval() [2]float64 {
	least, most := a.links.limits()
	if a.untold {
		return [2]float64{least, max(a.rate, min(a.floor.upper, most))}
	}
	reach := distuv.UnitNormal.Quantile((1+confidence)/2) * a.doubt
	return [2]float64{min(a.rate, max(a.rate-reach, least)), max(a.rate, min(a.rate+reach, most))}
}

// correctedAt returns the plain fit, corrected for a rate.
func (a *analysis) correctedAt(ctx context.Context, rate float64, start []float64) (z []float64, ok bool) {
	if a.outOfTime(ctx) {
		return start, false
	}
	z, _, ok = a.newCorrection(a.links.withRate(a.odds, rate)).fit(ctx, start)
	return z, ok && !slices.ContainsFunc(z, notFinite)
}

// topRate returns the highest rate at which a correction still means something. In small groups a full shuffle leaves some rows in place.
func (a *analysis) topRate() float64 {
	least, most := a.links.limits()
	inPlace := float64(len(a.links.pools)) / float64(a.rows)
	return least + highestRate*max(most-least-inPlace, 0)
}

// farthest returns the answer, or if the rate is untold what the highest that is possible would make of it. Where a family
// has no fit at that rate it goes as far as it can, and reports false.
func (a *analysis) farthest(ctx context.Context) (z []float64, reached bool) {
	if !a.untold {
		return a.z, true
	}
	interval := a.rateInterval()
	base, _ := a.correctedAt(ctx, interval[0], a.z)
	const tries, retreat = 6, 0.7
	for try := range tries {
		rate := interval[0] + (min(interval[1], a.topRate())-interval[0])*math.Pow(retreat, float64(try))
		if far, ok := a.correctedAt(ctx, rate, base); ok {
			floats.Sub(far, base)
			floats.Add(far, a.z)
			return far, try == 0
		}
	}
	return a.z, false
}

// setIntervals stretches each interval on the side of the farthest fit, which it then holds. The errors there are larger in proportion.
func (a *analysis) setIntervals(r *Result, far []float64) {
	if a.covariance == nil {
		return
	}
	t := distuv.StudentsT{Sigma: 1, Nu: float64(max(a.freedom, 1))}.Quantile((1 + confidence) / 2)
	growth := max(1, relative(floats.Norm(far[1:], 2), a.z))
	for j, other := range a.coefficients(far) {
		x := r.Coefficients[j]
		deviation := a.standardError(j, a.covariance)
		up := math.Hypot(t*deviation, max(other-x, 0))
		down := math.Hypot(t*deviation, max(x-other, 0))
		up = max(up, other-x+t*deviation*(growth-1))
		down = max(down, x-other+t*deviation*(growth-1))
		r.Intervals = append(r.Intervals, [2]float64{x - down, x + up})
		r.StandardErrors = append(r.StandardErrors, (up+down)/(2*t))
	}
}

// byRate corrects the plain fit at even steps of the rate, as far as the family has a fit.
func (a *analysis) byRate(ctx context.Context) (fits []RatedFit) {
	least, _ := a.links.limits()
	const headroom = 1.25 // times the rate that cannot be ruled out
	steps := rateSteps
	if a.rows > manyRows {
		steps /= 2
	}
	step := (min(max(headroom*a.rateInterval()[1], least+leastRange), a.topRate()) - least) / float64(steps)
	const round = 0.01
	if step > round {
		step = round * math.Floor(step/round+1e-9)
	}
	z := a.plain.z
	for k := 0; k <= steps && (k == 0 || step > 0) && ctx.Err() == nil; k++ {
		rate := math.Round((least+float64(k)*step)*1e6) / 1e6
		var ok bool
		if z, ok = a.correctedAt(ctx, rate, z); !ok {
			break
		}
		fits = append(fits, RatedFit{Rate: rate, Coefficients: a.coefficients(z)})
	}
	return fits
}
