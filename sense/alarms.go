package sense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/line"
	"github.com/homsense/homsense/internal/solver/assess"
)

// A matching's false alarms are how many matchings as good unrelated data would be expected to give.
// convincing is the log₁₀ of the false alarms below which a matching is evidence of a relation: one in 20, as in the assessment.
const convincing = -1.3

// madToDeviation takes the median absolute deviation of normal data to their standard deviation.
const madToDeviation = 1.4826

// A background describes a model's values as if they had nothing to do with the design.
type background struct {
	sorted, densities []float64 // the values of all blocks, and how many lie in a unit of length about each
	logChances        []float64 // for each of the model's values, the log of the probability density there
	median, spread    float64   // which junk leaves alone

	// step is the least gap between two values if others tie, and so may have been rounded to it; or else 0.
	step float64
}

// newBackground returns nil if the values are all equal.
func newBackground(values []float64) *background {
	sorted, places := ascending(values)
	size := len(values)
	b := &background{sorted: sorted, median: sorted[size/2], logChances: make([]float64, size)}
	if b.sorted[0] == b.sorted[size-1] {
		return nil
	}
	b.step = roundingStep(b.sorted)
	b.densities = line.Densities(b.sorted)
	for i, at := range places {
		b.logChances[at] = math.Log(b.densities[i] / float64(size))
	}
	b.spread = madToDeviation * line.MedianDistance(b.sorted)
	return b
}

// ascending returns the values in order, which may be the same slice, and where each came from.
func ascending(values []float64) (sorted []float64, places []int32) {
	if slices.IsSorted(values) {
		return values, count(len(values))
	}
	var sorter line.Sorter
	sorter.Sort(values)
	return sorter.Values, sorter.Index
}

func roundingStep(sorted []float64) float64 {
	step := math.Inf(1)
	tied := false
	for i := 1; i < len(sorted); i++ {
		gap := sorted[i] - sorted[i-1]
		if gap == 0 {
			tied = true
		} else {
			step = min(step, gap)
		}
	}
	if !tied {
		return 0
	}
	return step
}

// credible raises the cost of so many pairs to what rounding the values would leave.
func (b *background) credible(cost float64, pairs int) float64 {
	return max(cost, assess.RoundingCost(b.step, pairs))
}

// matching describes so many pairs with the given cost, but for their densities.
func (b *background) matching(pairs, unknowns int, cost float64) assess.Matching {
	m := assess.Matching{Points: len(b.sorted), Pairs: pairs, Axes: 1, Unknowns: unknowns, Squares: b.credible(cost, pairs)}
	// Along each axis of the basis, a fit can move by about the norm of the values either way.
	m.LogMaps = float64(unknowns) * math.Log(2*b.spread*math.Sqrt(float64(pairs)))
	return m
}

// falseAlarms returns the log₁₀ of how many matchings as good as the last one, which had
// the given cost at z, unrelated values would give. docs/solve.md has the reasoning.
func (f *matcher) falseAlarms(b *background, z []float64, cost float64) float64 {
	_, unknowns := f.basis.U.Dims()
	rounding := f.fine().Resolution(cost, floats.Norm(z, 1))
	m := b.matching(len(f.matching), unknowns, max(cost, rounding*rounding))
	rest := f.matching // which is in order of block
	for _, block := range f.blocks {
		taken := 0
		for taken < len(rest) && int(rest[taken].row) < block.rows.end {
			m.LogDensities += b.logChances[rest[taken].value]
			taken++
		}
		rest = rest[taken:]
		m.LogDensities += f.logRowChoices(block, taken)
	}
	return m.Log10FalseAlarms()
}

// logRowChoices returns the logarithm of the number of ways to give rows to so many of a block's values.
func (m *model) logRowChoices(b block, taken int) float64 {
	// A row serves once, so each value has one fewer to choose from than the last.
	choices := logFactorial(b.rows.count()) - logFactorial(b.rows.count()-taken)
	if m.problem.Ordered {
		choices -= logFactorial(taken)
	}
	return choices
}

// beatsChance reports whether the best matching at z is convincing.
func (f *matcher) beatsChance(z []float64) bool {
	b := newBackground(f.values)
	cost, _ := f.match(z)
	return b != nil && f.falseAlarms(b, z, cost) < convincing
}

// testChance stands in for the tries on unrelated data: see goesByAlarms.
func (f *matcher) testChance(z []float64) []homsense.Warning {
	if f.beatsChance(z) {
		return nil
	}
	if f.partial {
		return []homsense.Warning{notSignificant("with rows and values both left out, ", f.problem)}
	}
	return []homsense.Warning{notSignificant("with so few values, ", f.problem)}
}

// notSignificant is the warning for too many false alarms. Its message opens with the given words.
func notSignificant(opening string, p Problem) homsense.Warning {
	message := opening + "unrelated data might fit as well, so the fit is no evidence of a relation; " + p.help()
	return homsense.Warning{Code: "not_significant", Message: message}
}

func logFactorial(n int) float64 {
	log, _ := math.Lgamma(float64(n + 1))
	return log
}
