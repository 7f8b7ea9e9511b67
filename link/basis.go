package link

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/homsense/homsense/internal/numeric/line"
)

const (
	// The flexible model gets a bend for every so many right links, up to so many in all, so many in its index, and so many in a column.
	rowsPerBend    = 30
	mostBends      = 60
	bendsInIndex   = 6
	bendsPerColumn = 4
)

// A bend lets a slope change at a knot: in one of the caller's columns, or in the index if the column is -1.
type bend struct {
	column     int
	knot, unit float64
}

// A basis is the columns, and bends in them and in an index, which is a first fit's prediction.
type basis struct {
	index []float64
	bends []bend
}

// newBasis takes its knots from the records, of which about so many are right.
func (d *records) newBasis(index []float64, right float64) basis {
	b := basis{index: index}
	budget := min(int(right/rowsPerBend), mostBends)
	b.add(-1, d.predict(index), min(budget, bendsInIndex))
	var varied [][]float64
	var columns []int
	for j := range d.n - 1 {
		values := make([]float64, d.rows)
		for i, row := range d.origin {
			values[i] = d.source.At(int(row), j)
		}
		slices.Sort(values)
		if len(slices.Compact(slices.Clone(values))) > 2 && d.n > 2 {
			varied = append(varied, values)
			columns = append(columns, j)
		}
	}
	each := min((budget-len(b.bends))/max(len(columns), 1), bendsPerColumn)
	for k, j := range columns {
		b.add(j, varied[k], each)
	}
	return b
}

// add puts up to so many knots at even shares of the values, which it sorts.
func (b *basis) add(column int, values []float64, count int) {
	slices.Sort(values)
	last, greatest := values[0], values[len(values)-1]
	for k := range count {
		knot := values[(2*k+1)*len(values)/(2*count)]
		if knot > last && knot < greatest {
			b.bends = append(b.bends, bend{column: column, knot: knot, unit: greatest - values[0]})
			last = knot
		}
	}
}

// write puts a row's entries in dst.
func (b basis) write(dst []float64, d *records, i int) {
	copy(dst, d.row(i))
	column := -1
	value := floats.Dot(d.row(i), b.index)
	for k, bend := range b.bends {
		if bend.column != column {
			column = bend.column
			value = d.source.At(int(d.origin[i]), column)
		}
		dst[d.n+k] = max(value-bend.knot, 0) / bend.unit
	}
}

// regress returns the normal equations for the weighted least squares of some targets on the basis.
func (b basis) regress(d *records, targets, weights []float64) *sums {
	size := d.n + len(b.bends)
	total := d.gather(d.rows, size, 1, func(s *sums, i int) {
		const slight = 1e-4 // a weight that is not worth its time
		if weights[i] > slight {
			entries := s.scratch[:size]
			b.write(entries, d, i)
			floats.AddScaled(s.vector, weights[i]*targets[i], entries)
			s.outer(0, entries, weights[i])
		}
	})
	const damping = 1e-6
	for j := range size {
		total.matrices[0][j*(size+1)] += damping
	}
	return total
}

// leftOut returns each row's prediction by the weighted least squares of all the others, or nil. A row that helped
// to fit its own prediction looks more right than it is, which in a small table would hide wrong links.
func (b basis) leftOut(d *records, targets, weights []float64) []float64 {
	equations := b.regress(d, targets, weights)
	inverse := invert(equations.matrix(0))
	if inverse == nil {
		return nil
	}
	coefficients := equations.solve()
	size := len(coefficients)
	rows := mat.DenseCopyOf(inverse)
	predictions := make([]float64, d.rows)
	d.gather(d.rows, size, 0, func(s *sums, i int) {
		entries := s.scratch[:size]
		b.write(entries, d, i)
		var leverage float64
		for j, entry := range entries {
			leverage += weights[i] * entry * floats.Dot(rows.RawRowView(j), entries)
		}
		const mostLeverage = 0.9
		predictions[i] = targets[i] - (targets[i]-floats.Dot(entries, coefficients))/(1-min(leverage, mostLeverage))
	})
	return predictions
}

// apply returns each row's value under some coefficients of the basis.
func (b basis) apply(d *records, coefficients []float64) []float64 {
	values := make([]float64, d.rows)
	d.gather(d.rows, len(coefficients), 0, func(s *sums, i int) {
		entries := s.scratch[:len(coefficients)]
		b.write(entries, d, i)
		values[i] = floats.Dot(entries, coefficients)
	})
	return values
}

// normalScores replaces each response by the standard normal number of its rank. Equal responses share a
// stretch of ranks, and get its middle and about its variance. commonest is the greatest share that are equal.
func normalScores(y []float64) (scores, blurs []float64, commonest float64) {
	var sorter line.Sorter
	sorter.Sort(y)
	scores = make([]float64, len(y))
	blurs = make([]float64, len(y))
	count := float64(len(y))
	for from, to := 0, 0; from < len(y); from = to {
		for to < len(y) && sorter.Values[to] == sorter.Values[from] {
			to++
		}
		at := func(share float64) float64 {
			return distuv.UnitNormal.Quantile((float64(from) + share*float64(to-from)) / count)
		}
		score := at(0.5)
		var blur float64
		if to-from > 1 {
			blur = math.Pow(at(0.75)-at(0.25), 2) / 3 // as for a uniform distribution
		}
		for _, i := range sorter.Index[from:to] {
			scores[i] = score
			blurs[i] = blur
		}
		commonest = max(commonest, float64(to-from)/count)
	}
	return scores, blurs, commonest
}
