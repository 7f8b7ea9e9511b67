package inplace

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The terms of the cooling. They were chosen by trial, on Gaussian, skewed and dummy columns.
const (
	// cooling is the ratio of one step's width to the last. A restart takes so many times as many steps.
	cooling         = 0.95
	restartSlowness = 2

	// assumedShare of the rows is taken to be in place while the width falls. The outcome depends little on it.
	assumedShare = 0.3

	// Once the rows in place stand out, the width follows their residuals down, at so many times their size.
	widthPerResidual = 1.5

	// A descent that has found nothing by this width, as a share of the values' spread, is given up.
	hopelessWidth = 0.03

	// jitter is how far a restart shakes the coefficients at each step, in their standard errors.
	jitter = 0.7

	// settlingSteps let the share and the noise take their own values at the end.
	settlingSteps = 8
)

const (
	// narrowest is the least width, as a share of the values' spread: exact data leave only rounding error.
	narrowest = 1e-9

	// mostLeverage keeps a left-out residual finite for a row that alone fixes a coefficient.
	mostLeverage = 0.9

	// ridge keeps the normal equations solvable when few rows have weight. It is relative to their trace.
	ridge = 1e-10

	typicalSteps = 70
)

// descentWork estimates a descent's time.
func descentWork(rows, unknowns, responses int) time.Duration {
	const nanosecondsPerRow = 30 // beside the products, of which two take one
	return time.Duration(typicalSteps * rows * (nanosecondsPerRow + unknowns*(unknowns+2*responses)/2))
}

// A descent is reweighted least squares under a mixture: a row is in place, with noise of some width, or has moved.
// The width starts at the values' own spread, where there is one minimum, and is lowered step by step.
// A row is weighed by its residual in the fit that leaves it out, so that it cannot vouch for itself.
type descent struct {
	*sample
	rng *rand.Rand // nil but for a restart

	point     []float64
	weights   []float64
	residuals [][]float64 // left out, response by response
	widths    []float64

	gram   *mat.SymDense
	factor mat.Cholesky
	upper  mat.TriDense
	work   [][]float64 // like the columns
}

func newDescent(s *sample, rng *rand.Rand) *descent {
	n := len(s.columns)
	rows := max(len(s.pairs), 1)
	return &descent{
		sample:    s,
		rng:       rng,
		point:     make([]float64, n*len(s.values)),
		weights:   slices.Repeat([]float64{1}, rows),
		residuals: slices.Collect(slices.Chunk(make([]float64, rows*len(s.values)), rows)),
		widths:    slices.Clone(s.spreads),
		gram:      mat.NewSymDense(n, nil),
		work:      slices.Collect(slices.Chunk(make([]float64, rows*n), rows)),
	}
}

// run returns no point if the sample is too poor for a fit, or ctx is done.
func (d *descent) run(ctx context.Context) Fit {
	if len(d.pairs) <= len(d.columns)+1 || slices.Contains(d.spreads, 0) {
		return Fit{}
	}
	copy(d.weights, d.cool(ctx))
	d.rng = nil
	for range settlingSteps {
		if ctx.Err() != nil || !d.refit() {
			return Fit{}
		}
		d.setWidths(d.closestResiduals())
		d.reweigh(d.share())
	}
	return d.judge()
}

// cool lowers the width, and returns the weights under which the mixture was likeliest.
func (d *descent) cool(ctx context.Context) (best []float64) {
	ratio := cooling
	if d.rng != nil {
		ratio = math.Pow(cooling, 1.0/restartSlowness)
	}
	best = slices.Clone(d.weights)
	peak := math.Inf(-1)
	for width := 1.0; width > narrowest && ctx.Err() == nil && d.refit(); width *= ratio {
		width = min(width, widthPerResidual*d.closestResiduals())
		d.setWidths(width)
		gain := d.reweigh(assumedShare)
		if gain > peak {
			peak = gain
			copy(best, d.weights)
		}
		if width < hopelessWidth && gain < max(peak/2, 0) || floats.Sum(d.weights) < float64(len(d.columns)) {
			break
		}
	}
	return best
}

func (d *descent) share() float64 {
	count := float64(len(d.weights))
	return (floats.Sum(d.weights) + 1) / (count + 2) // which is never 0 or 1
}

// residualShare returns the weighted root mean square of a response's residuals, as a share of its spread.
func (d *descent) residualShare(response int) float64 {
	var squares float64
	for i, e := range d.residuals[response] {
		squares += d.weights[i] * e * e
	}
	return max(math.Sqrt(squares/floats.Sum(d.weights))/d.spreads[response], narrowest)
}

// closestResiduals returns the least of the responses' residualShare.
func (d *descent) closestResiduals() float64 {
	least := math.Inf(1)
	for j := range d.values {
		least = min(least, d.residualShare(j))
	}
	return least
}

// setWidths gives the closest response the given share of its spread, and the others more in proportion to their residuals.
func (d *descent) setWidths(share float64) {
	closest := d.closestResiduals()
	for j, spread := range d.spreads {
		d.widths[j] = spread * share * d.residualShare(j) / closest
	}
}

// reweigh gives each row its chance of being in place, if that share of all are. It returns the
// log of how much likelier the mixture makes the values than their having all moved.
func (d *descent) reweigh(share float64) (gain float64) {
	const certain = 700 // the log of odds that float64 can still hold
	peak := math.Log(share / (1 - share))
	for _, width := range d.widths {
		peak -= math.Log(math.Sqrt(2*math.Pi) * width)
	}
	for i := range d.weights {
		logOdds := peak - d.logChances[i] - d.distance(i)/2
		odds := math.Exp(min(logOdds, certain))
		d.weights[i] = odds / (1 + odds)
		gain += math.Log1p(odds)
	}
	return gain + float64(len(d.weights))*math.Log(1-share)
}

// distance returns the squared norm of a row's residuals, in widths.
func (d *descent) distance(i int) (square float64) {
	for j, width := range d.widths {
		e := d.residuals[j][i] / width
		square += e * e
	}
	return square
}

// refit is weighted least squares. It sets the point and the residuals, and reports whether it could.
func (d *descent) refit() bool {
	n := len(d.columns)
	for j, column := range d.columns {
		floats.MulTo(d.work[j], d.weights, column)
		for l := range j + 1 {
			d.gram.SetSym(l, j, floats.Dot(d.work[j], d.columns[l]))
		}
	}
	damping := ridge * d.gram.Trace()
	for j := range n {
		d.gram.SetSym(j, j, d.gram.At(j, j)+damping)
	}
	if !(damping > 0) || !d.factor.Factorize(d.gram) {
		return false
	}
	d.factor.UTo(&d.upper)
	for response, values := range d.values {
		z := d.point[response*n:][:n]
		for j := range z {
			z[j] = floats.Dot(d.work[j], values)
		}
		d.solve(z, d.widths[response])
		copy(d.residuals[response], values)
		for j, column := range d.columns {
			floats.AddScaled(d.residuals[response], -z[j], column)
		}
	}
	d.leaveOut()
	return true
}

// solve divides by the Gram matrix, through its factor. A restart adds its shake between the two halves.
func (d *descent) solve(z []float64, width float64) {
	for j := range z {
		for l := range j {
			z[j] -= d.upper.At(l, j) * z[l]
		}
		z[j] /= d.upper.At(j, j)
	}
	for j := len(z) - 1; j >= 0; j-- {
		if d.rng != nil {
			z[j] += jitter * width * d.rng.NormFloat64()
		}
		for l := j + 1; l < len(z); l++ {
			z[j] -= d.upper.At(j, l) * z[l]
		}
		z[j] /= d.upper.At(j, j)
	}
}

// leaveOut turns each residual into that of the fit without its row, by dividing it by 1 less the row's leverage.
func (d *descent) leaveOut() {
	for j, column := range d.columns {
		copy(d.work[j], column)
		for l := range j {
			floats.AddScaled(d.work[j], -d.upper.At(l, j), d.work[l])
		}
		floats.Scale(1/d.upper.At(j, j), d.work[j])
	}
	for i, weight := range d.weights {
		var leverage float64
		for _, column := range d.work {
			leverage += weight * column[i] * column[i]
		}
		for _, residuals := range d.residuals {
			residuals[i] /= 1 - min(leverage, mostLeverage)
		}
	}
}
