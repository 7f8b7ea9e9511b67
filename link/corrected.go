package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A row that is wrong with the chance a shows, on average, (1 − a)·y + a·m, where y is its true response and m the mean of those
// that moved. Solving for y gives a target that is right on average, whatever the relation. The plain fit of the targets
// then estimates the plain fit of the rightly linked file (after Chambers, 2009).

// leastRight keeps a target finite for a row that is surely wrong. Its weight is then as small.
const leastRight = 1e-6

// A correction is the equation for some chances of being wrong.
type correction struct {
	equation
	chances []float64
	pulls   []float64 // how much of its pool's mean each row shows
}

func (d *records) newCorrection(o odds) *correction {
	c := &correction{equation: equation{records: d, targets: slices.Clone(d.y)}, chances: d.links.chances(o)}
	c.pulls = slices.Clone(c.chances)
	for _, rows := range d.links.pools {
		// A wrong row has another's response, and the pool's mean counts its own too.
		others := float64(len(rows)) / float64(max(len(rows)-1, 1))
		if d.links.hasRivals() { // whose wrong responses came from outside the table
			others = 1
		}
		for _, i := range rows {
			c.pulls[i] = min(c.chances[i]*others, 1-leastRight)
		}
	}
	// A row that is far less likely right than the others would have a wild target,
	// so it is weighted down. Candidates share their record's weight.
	const wild = 0.5
	full := wild * (1 - stat.Mean(c.pulls, nil))
	if d.links.hasRivals() {
		full = 1
	}
	if 1-floats.Max(c.pulls) < full {
		for _, pull := range c.pulls {
			c.weights = append(c.weights, min(1, (1-pull)/full))
		}
	}
	return c
}

// setTargets needs a fit only where the chances differ within a pool. The
// likelier wrong rows then gave more than their share of what moved.
func (c *correction) setTargets(z []float64) (needsFit bool) {
	var means []float64
	for _, rows := range c.links.pools {
		var total, squares, moved float64
		for _, i := range rows {
			total += c.chances[i]
			squares += c.chances[i] * c.chances[i]
			moved += c.chances[i] * c.y[i]
			if means == nil && c.chances[i] != c.chances[rows[0]] {
				means = c.means(z)
			}
		}
		for k := 0; k < len(rows) && means != nil; k++ {
			moved += c.chances[rows[k]] * (c.chances[rows[k]] - squares/(total+tiny)) * means[rows[k]]
		}
		moved /= total + tiny
		for _, i := range rows {
			c.targets[i] = (c.y[i] - c.pulls[i]*moved) / (1 - c.pulls[i])
		}
	}
	return means != nil
}

// fit solves the equation, from a start.
func (c *correction) fit(ctx context.Context, start []float64) (z []float64, last *sums, converged bool) {
	const mostRounds, settled = 20, 1e-5
	z = start
	for range mostRounds {
		needsFit := c.setTargets(z)
		before := z
		z, last, converged = c.solve(ctx, z)
		if !needsFit || !converged || floats.Distance(z, before, 2) < settled {
			break
		}
	}
	return z, last, converged
}

// covariance is the sandwich. The responses' mean enters every target, which adds a term for each row unless its group is summed whole.
func (c *correction) covariance(z []float64, bread *mat.SymDense) *mat.SymDense {
	factor := float64(c.rows) / float64(c.rows-c.n)
	if c.clustersByGroup() {
		return sandwich(bread, c.scatter(c.terms(z), nil, nil), c.n, factor)
	}
	shift := make([]float64, c.n)
	for i, mean := range c.means(z) {
		floats.AddScaled(shift, -c.weight(i)*c.family.gain(mean)*c.pulls[i]/(1-c.pulls[i]), c.row(i))
	}
	total := floats.Sum(c.chances) + tiny
	centre := floats.Dot(c.chances, c.y) / total
	factors := make([]float64, c.rows)
	for i, y := range c.y {
		factors[i] = c.chances[i] * (y - centre) / total
	}
	return sandwich(bread, c.scatter(c.terms(z), factors, shift), c.n, factor)
}

// fitCorrected returns the correction for a rate. If there is a flexible model, it sharpens the estimate and gives the probabilities.
func (d *records) fitCorrected(ctx context.Context, plain estimate, r rating, f *flexible) estimate {
	c := d.newCorrection(r.odds)
	z, last, converged := c.fit(ctx, plain.z)
	e := estimate{method: Corrected, z: z, converged: converged, freedom: plain.freedom, rating: r}
	e.right = d.links.posterior(r.odds, f.logRatios(r.rate))
	bread := invert(last.matrix(0))
	if bread == nil || !converged || d.outOfTime(ctx) {
		return e
	}
	e.covariance = c.covariance(z, bread)
	byRate := make([]float64, d.n)
	if r.doubt > 0 {
		lower, _, _ := d.newCorrection(d.links.withRate(r.odds, r.rate-r.doubt)).fit(ctx, z)
		floats.SubTo(byRate, z, lower)
	}
	// Without the flexible model, the error that the wrong links add is the share of the variance that they cause.
	kept := (1 - r.rate) * (1 - r.rate)
	excess := e.covariance.Trace()*(1-kept) + floats.Dot(byRate, byRate)
	e.covariance.SymRankOne(e.covariance, 1, mat.NewVecDense(d.n, byRate))
	if f.suitsResponse {
		sharp := f.imputed(d, e.right)
		if other, _, ok := sharp.solve(ctx, z); ok {
			differences := floats.SubTo(make([]float64, d.rows), c.terms(z), sharp.terms(other))
			excess = sandwich(bread, d.scatter(differences, nil, nil), d.n, 1).Trace() + floats.Dot(byRate, byRate)
			e.moveTowards(other, excess)
		}
	}
	e.addedError = relative(math.Sqrt(excess), e.z)
	return e
}

// moveTowards goes from the correction, which is unbiased, towards an estimate that is steadier but
// may not be. It goes all the way if their squared distance is within twice what chance would give,
// and less far the more it is beyond that, as James and Stein's estimator does.
func (e *estimate) moveTowards(other []float64, chance float64) {
	const allowed = 2
	move := floats.SubTo(make([]float64, len(other)), other, e.z)
	floats.Scale(min(1, allowed*chance/(floats.Dot(move, move)+tiny)), move)
	e.z = floats.AddTo(make([]float64, len(move)), e.z, move)
	e.covariance.SymRankOne(e.covariance, 1, mat.NewVecDense(len(move), move))
}
