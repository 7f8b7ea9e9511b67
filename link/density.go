package link

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense/internal/numeric/line"
)

// Silverman's rule of thumb gives the kernel a width of 0.9·min(deviation, interquartile range/1.35)·count^−0.2.
const (
	silvermanFactor = 0.9
	silvermanPower  = -0.2
	normalQuartiles = 1.35 // the interquartile range of the standard normal distribution
)

const (
	// leastWidth keeps the density of equal responses finite, and leastLogDensity that of a response which no other row could give.
	leastWidth      = 1e-9
	leastLogDensity = -30

	// ownShare of a row's weight is taken out of the density at its response. Some is left in, so that a lone response is not impossible.
	ownShare = 0.9
)

// backgrounds returns, for each row, the log of how likely its response is if it came from another row of its pool.
// moved is each row's chance of having done so. Small pools have no density to estimate, and use a fit's predictions.
func (d *records) backgrounds(moved, z []float64, logScale float64) []float64 {
	logs := make([]float64, d.rows)
	if d.links.groups != nil || d.links.pooled() < d.rows { // for the rows that are sure or alone
		d.estimateDensity(logs, upTo(d.rows), slices.Repeat([]float64{1}, d.rows))
	}
	var etas []float64
	density := d.family.density(logScale)
	for _, rows := range d.links.pools {
		if len(rows) >= largePool || d.links.groups == nil {
			d.estimateDensity(logs, rows, moved)
			continue
		}
		if etas == nil {
			etas = d.predict(z)
		}
		for _, i := range rows {
			var sum, total float64
			for _, j := range rows {
				if j != i {
					sum += (moved[j] + tiny) * math.Exp(density(etas[j], d.y[i]).value)
					total += moved[j] + tiny
				}
			}
			if total > 0 {
				logs[i] = max(math.Log(sum/total), leastLogDensity)
			}
		}
	}
	return logs
}

// estimateDensity writes, for each of some rows, the log of the others' weighted density at its response.
func (d *records) estimateDensity(logs []float64, rows []int32, weights []float64) {
	if len(rows) < 2 {
		return
	}
	values := make([]float64, len(rows))
	for n, i := range rows {
		values[n] = d.y[i]
		if d.family == Gamma {
			values[n] = math.Log(d.y[i])
		}
	}
	var sorter line.Sorter
	sorter.Sort(values)
	own := values // whose memory is free again
	for n, at := range sorter.Index {
		own[n] = weights[rows[at]] + tiny
	}
	smooth := kernelDensities
	if !d.family.hasScale() {
		smooth = countShares
	}
	for n, density := range smooth(sorter.Values, own) {
		i := rows[sorter.Index[n]]
		if d.family == Gamma {
			density /= d.y[i]
		}
		logs[i] = max(math.Log(density), leastLogDensity)
	}
}

// kernelDensities is given ascending values.
func kernelDensities(values, weights []float64) []float64 {
	spread := stat.StdDev(values, nil)
	quartiles := (values[3*len(values)/4] - values[len(values)/4]) / normalQuartiles
	if quartiles > 0 {
		spread = min(spread, quartiles)
	}
	width := max(silvermanFactor*spread*math.Pow(float64(len(values)), silvermanPower), leastWidth)

	// The responses are counted in bins, only those that hold any, so that outliers cost nothing.
	const perWidth = 8
	const reach = 4 * perWidth // bins, past which the kernel is negligible
	bins, counts, binOf, total := tally(values, weights, func(y float64) float64 { return math.Round(y / width * perWidth) })
	smooth := make([]float64, len(bins))
	for b, at := range bins {
		for other := max(0, b-reach); other < min(len(bins), b+reach+1); other++ {
			smooth[b] += counts[other] * normal((bins[other]-at)/perWidth)
		}
	}
	densities := make([]float64, len(values))
	for n, b := range binOf {
		densities[n] = (smooth[b] - ownShare*weights[n]*normal(0)) / ((total - ownShare*weights[n]) * width)
	}
	return densities
}

// countShares is kernelDensities for whole numbers. Where one is rare, it is the mean over the nearest that together are not.
func countShares(values, weights []float64) []float64 {
	bins, counts, binOf, total := tally(values, weights, func(y float64) float64 { return y })
	enough := total / math.Sqrt(float64(len(values))) / 2
	sums := make([]float64, len(bins))
	widths := make([]float64, len(bins))
	for b, at := range bins {
		low, high := b, b
		sums[b] = counts[b]
		for sums[b] < enough && len(bins) > 2 && high-low+1 < len(bins) {
			if low == 0 || high+1 < len(bins) && bins[high+1]-at < at-bins[low-1] {
				high++
				sums[b] += counts[high]
			} else {
				low--
				sums[b] += counts[low]
			}
		}
		reach := max(at-bins[low], bins[high]-at)
		widths[b] = 1 + reach + min(reach, at)
	}
	shares := make([]float64, len(values))
	for n, b := range binOf {
		shares[n] = (sums[b] - ownShare*weights[n]) / ((total - ownShare*weights[n]) * widths[b])
	}
	return shares
}

// tally adds up the weights of ascending values in the bins that hold any.
func tally(values, weights []float64, bin func(float64) float64) (bins, counts []float64, binOf []int32, total float64) {
	binOf = make([]int32, len(values))
	for n, y := range values {
		if len(bins) == 0 || bins[len(bins)-1] != bin(y) {
			bins = append(bins, bin(y))
			counts = append(counts, 0)
		}
		binOf[n] = int32(len(bins) - 1)
		counts[len(counts)-1] += weights[n]
		total += weights[n]
	}
	return bins, counts, binOf, total
}

func normal(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
