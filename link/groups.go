package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// blocks lists the rows among which responses may have moved. A row that is sure is a block of its own.
func (l *linkage) blocks() [][]int32 {
	pooled := make([]bool, len(l.order))
	for _, rows := range l.pools {
		for _, i := range rows {
			pooled[i] = true
		}
	}
	sure := slices.DeleteFunc(upTo(len(pooled)), func(i int32) bool { return pooled[i] })
	return slices.AppendSeq(slices.Clone(l.pools), slices.Chunk(sure, 1))
}

// fitGroupSums uses only what no shuffle within groups changes. It returns nil if there are no groups, or too few.
func (d *records) fitGroupSums(ctx context.Context, plain []float64) *estimate {
	if d.links.groups == nil || d.links.hasRivals() {
		return nil
	}
	blocks := d.links.blocks()
	if len(blocks) < 2*d.n+2 {
		return nil
	}
	var e estimate
	if d.family == Gaussian {
		e = powerSums{d, blocks}.fit(ctx)
	} else {
		e = d.fitTotals(ctx, blocks, plain)
	}
	if e.covariance == nil {
		return nil
	}
	e.related = e.beatsChance()
	e.addedError = relative(math.Sqrt(e.covariance.Trace()), e.z)
	return &e
}

// fitTotals equates each block's total response with its expectation, weighted by its variance.
func (d *records) fitTotals(ctx context.Context, blocks [][]int32, start []float64) estimate {
	const mostSteps, longestStep, settled = 100, 0.5, 1e-14
	e := estimate{method: GroupSums, z: slices.Clone(start), freedom: len(blocks) - d.n, scale: 1}
	for steps := 0; steps < mostSteps && !e.converged && !d.outOfTime(ctx); steps++ {
		means := d.means(e.z)
		s := d.gather(len(blocks), d.n, 2, func(s *sums, b int) {
			slope := s.scratch[:d.n]
			clear(slope)
			var miss, variance float64
			for _, i := range blocks[b] {
				miss += d.y[i] - means[i]
				variance += d.family.variance(means[i])
				floats.AddScaled(slope, d.family.slope(means[i]), d.row(int(i)))
			}
			s.scalar += miss * miss / variance
			floats.AddScaled(s.vector, miss/variance, slope)
			s.outer(0, slope, 1/variance)
			s.outer(1, slope, miss*miss/(variance*variance))
		})
		step := s.solve()
		if step == nil {
			return estimate{}
		}
		e.converged = floats.Dot(step, step) < settled
		e.covariance = sandwich(invert(s.matrix(0)), s.matrix(1), d.n, float64(len(blocks))/float64(e.freedom))
		e.scale = math.Sqrt(s.scalar / float64(e.freedom))
		floats.AddScaled(e.z, min(1, longestStep/floats.Norm(step, 2)), step)
	}
	return e
}

// keptWithin returns the slope, within groups, of the responses on a fit's predictions; and its standard
// error. It is 1 if no response has moved and the fit is right, and 0 if the groups are fully shuffled.
func (d *records) keptWithin(z []float64) (slope, deviation float64) {
	means := d.means(z)
	var products, predicted, responses, freedom float64
	for _, rows := range d.links.pools {
		var mean, response float64
		for _, i := range rows {
			mean += means[i] / float64(len(rows))
			response += d.y[i] / float64(len(rows))
		}
		for _, i := range rows {
			products += (means[i] - mean) * (d.y[i] - response)
			predicted += (means[i] - mean) * (means[i] - mean)
			responses += (d.y[i] - response) * (d.y[i] - response)
		}
		freedom += float64(len(rows) - 1)
	}
	slope = products / (predicted + tiny)
	return slope, math.Sqrt(max(responses-slope*products, 0) / (predicted + tiny) / max(freedom, 1))
}

// weighLinks gives an estimate its rate and its probabilities: each response is its own row's, or that of another in its group.
func (d *records) weighLinks(e *estimate) {
	logScale := math.Log(max(e.scale, leastNoise))
	logRatios := d.logRatios(e.z, logScale, d.backgrounds(slices.Repeat([]float64{1}, d.rows), e.z, logScale))
	low, high := d.links.limits()
	if d.given != nil {
		low, high = *d.given, *d.given
	}
	// The likelihood is concave in the rate, so bisection finds where EM would stand still.
	const tolerance = 1e-3
	for {
		rate := (low + high) / 2
		e.odds = d.links.withRate(odds{slopes: make([]float64, len(d.links.covariates))}, rate)
		e.right = d.links.posterior(e.odds, logRatios)
		e.rate = 1 - stat.Mean(e.right, nil)
		switch {
		case high-low < tolerance:
			return
		case e.rate > rate:
			low = rate
		default:
			high = rate
		}
	}
}

// looksLikeCandidates reports whether most rows share their group with others, and all their predictors or their response too.
func (d *records) looksLikeCandidates() bool {
	if d.links.groups == nil || d.links.hasRivals() {
		return false
	}
	var sameRow, sameResponse int
	for _, rows := range d.links.pools {
		first := int(rows[0])
		if !slices.ContainsFunc(rows, func(i int32) bool { return !slices.Equal(d.row(int(i)), d.row(first)) }) {
			sameRow += len(rows)
		}
		if d.family.hasScale() && !slices.ContainsFunc(rows, func(i int32) bool { return d.y[i] != d.y[first] }) {
			sameResponse += len(rows)
		}
	}
	const most = 0.9
	return float64(max(sameRow, sameResponse)) > most*float64(d.links.pooled())
}
