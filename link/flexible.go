package link

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// EM takes so many steps, and refits the mean at every so many of them.
	flexibleSteps = 24
	stepsPerRefit = 3

	// The variance has a value of its own for every so many right links, up to so
	// many values. Each is drawn towards that of all by so many rows.
	rowsPerBand = 100
	mostBands   = 8
	bandPrior   = 20

	// narrowest is the least variance of a normal score about its prediction. The bends cannot follow a relation more closely.
	narrowest = 1e-4

	// The imputed responses are used unless more than this share of the responses are equal.
	mostEqual = 0.4
)

// A flexible is a mixture that asks little of a table. The responses are replaced by their normal scores, which takes out skew and
// heavy tails; their mean may bend, and their variance may change with it. It is used to rank the links, and its own rate is not believed.
type flexible struct {
	basis
	pilot        *records
	coefficients []float64
	odds         odds

	// A prediction's band is the number of edges below it.
	edges, variances []float64

	suitsResponse bool
	census
}

// A ranking is a flexible's view of some records.
type ranking struct {
	scores, blurs, backgrounds, predictions []float64
	commonest                               float64
}

// newRanking takes a wrong response's score to be normal: about zero, or about the others' in its pool.
func (d *records) newRanking() ranking {
	var r ranking
	r.scores, r.blurs, r.commonest = normalScores(d.y)
	r.backgrounds = make([]float64, d.rows)
	means := make([]float64, d.rows)
	var squares, count float64
	for _, rows := range d.links.pools {
		var sum float64
		for _, i := range rows {
			sum += r.scores[i]
		}
		for _, i := range rows {
			means[i] = (sum - r.scores[i]) / float64(max(len(rows)-1, 1))
			squares += (r.scores[i] - means[i]) * (r.scores[i] - means[i])
			count++
		}
	}
	for i, score := range r.scores {
		r.backgrounds[i] = logNormal(score-means[i], squares/max(count, 1)+r.blurs[i]+narrowest)
	}
	return r
}

func logNormal(x, variance float64) float64 { return -(x*x/variance + math.Log(variance)) / 2 }

// logRatio returns the log of how much likelier row j's response is at row i if it belongs there.
func (f *flexible) logRatio(r *ranking, i, j int32) float64 {
	variance := f.variances[sort.SearchFloat64s(f.edges, r.predictions[i])]
	return logNormal(r.scores[j]-r.predictions[i], variance+r.blurs[j]) - r.backgrounds[j]
}

// fitFlexible fits the pilot from a first fit and its probabilities, and then takes the census of all the records.
func (d *records) fitFlexible(ctx context.Context, pilot *records, index, right []float64, o odds, learnsSlopes bool) *flexible {
	f := &flexible{basis: pilot.newBasis(index, floats.Sum(right)), pilot: pilot, odds: o}
	f.coefficients = make([]float64, d.n+len(f.bends))
	r := pilot.newRanking()
	logRatios := make([]float64, pilot.rows)
	for step := 0; step < flexibleSteps && (step == 0 || ctx.Err() == nil); step++ {
		if step%stepsPerRefit == 0 {
			coefficients := f.regress(pilot, r.scores, right).solve()
			if coefficients != nil {
				f.coefficients = coefficients
			}
			r.predictions = f.apply(pilot, f.coefficients)
			f.setEdges(r.predictions, floats.Sum(right))
		}
		f.setVariances(r, right)
		for i := range int32(pilot.rows) {
			logRatios[i] = f.logRatio(&r, i, i)
		}
		right = pilot.links.posterior(f.odds, logRatios)
		if learnsSlopes {
			f.odds = pilot.links.learn(f.odds, right)
		}
		f.odds = pilot.links.withRate(f.odds, 1-stat.Mean(right, nil))
	}
	predictions := f.leftOut(pilot, r.scores, right)
	if pilot != d {
		r = d.newRanking()
		r.predictions = f.apply(d, f.coefficients)
	}
	for i, prediction := range predictions {
		r.predictions[pilot.origin[i]] = prediction
	}
	f.suitsResponse = r.commonest <= mostEqual
	f.census = f.takeCensus(d, &r)
	return f
}

func (f *flexible) setEdges(predictions []float64, right float64) {
	sorted := slices.Sorted(slices.Values(predictions))
	bands := min(max(int(right/rowsPerBand), 1), mostBands)
	f.edges = f.edges[:0]
	for band := 1; band < bands; band++ {
		f.edges = append(f.edges, sorted[band*len(sorted)/bands])
	}
}

func (f *flexible) setVariances(r ranking, right []float64) {
	squares := make([]float64, len(f.edges)+1)
	counts := make([]float64, len(squares))
	for i, prediction := range r.predictions {
		band := sort.SearchFloat64s(f.edges, prediction)
		squares[band] += right[i] * (r.scores[i] - prediction) * (r.scores[i] - prediction)
		counts[band] += right[i]
	}
	// The fit has taken its coefficients out of the residuals, and a prediction has their error too.
	total := floats.Sum(counts)
	size := float64(len(f.coefficients))
	correction := (total + size) / max(total-size, 1)
	all := floats.Sum(squares) / (total + tiny)
	f.variances = f.variances[:0]
	for band, count := range counts {
		f.variances = append(f.variances, max(correction*(squares[band]+bandPrior*all)/(count+bandPrior), narrowest))
	}
}

// imputed returns the equation in which each response counts as far as it is right, and the basis's prediction fills the rest.
// Among candidates the wrong ones are just left out.
func (f *flexible) imputed(d *records, right []float64) equation {
	if d.links.hasRivals() {
		return equation{records: d, targets: d.y, weights: right}
	}
	weights := make([]float64, f.pilot.rows)
	for i, row := range f.pilot.origin {
		weights[i] = right[row]
	}
	coefficients := f.regress(f.pilot, f.pilot.y, weights).solve()
	if coefficients == nil {
		return equation{records: d, targets: d.y, weights: right}
	}
	targets := f.apply(d, coefficients)
	least := floats.Min(d.y)
	most := floats.Max(d.y)
	for i, y := range d.y {
		targets[i] = right[i]*y + (1-right[i])*min(max(targets[i], least), most)
	}
	return equation{records: d, targets: targets}
}
