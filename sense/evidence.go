package sense

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/line"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/search"
)

// latticeSample is about how many values are enough to show the step to which all were rounded.
const latticeSample = 1000

// faintStep is the share of the values' size below which any few of them seem to share a step.
const faintStep = 1e-6

// weigh counts an answer's false alarms. It is no evidence that values with a trend kept their order.
func (f *matcher) weigh(c search.Candidate) assess.Evidence {
	e := f.weighAsIndependent(c)
	if f.trend() != trendless {
		f.match(c.Point)
		e.Log10FalseAlarms += f.logOrders() / math.Ln10
	}
	return e
}

// weighAsIndependent takes values on a lattice, as whole numbers are, to have been rounded to it.
func (f *matcher) weighAsIndependent(c search.Candidate) assess.Evidence {
	b := newBackground(f.values)
	if b == nil {
		return assess.Evidence{}
	}
	_, unknowns := f.basis.U.Dims()
	step := max(b.step, f.searchUnits(latticeStep(f.problem.Values)))
	e := assess.Evidence{Floor: assess.RoundingCost(step, f.pairs)}
	cost := max(c.Objective, c.Rounding*c.Rounding, e.Floor)
	if !f.matchesAllValues() {
		f.match(c.Point)
		e.Log10FalseAlarms = f.falseAlarms(b, c.Point, cost)
		return e
	}
	m := b.matching(f.pairs, unknowns, cost)
	m.LogDensities = floats.Sum(b.logChances)
	for _, block := range f.blocks {
		m.LogDensities += f.logRowChoices(block, block.pairs())
	}
	e.Log10FalseAlarms = m.Log10FalseAlarms()
	if c.Exact() && f.square() && !f.problem.Ordered && b.step > 0 {
		// That count takes each swap of equal values for another matching. This one counts each fit once.
		logFits := m.LogMaps - float64(unknowns)*math.Log(step)
		e.Log10FalseAlarms = min(e.Log10FalseAlarms, (max(logFits, 0)+f.logChanceOfTally())/math.Ln10)
	}
	return e
}

// latticeStep returns the step of which the gaps between the values are multiples, or one near rounding error.
func latticeStep(values []float64) float64 {
	var some []float64
	for i := 0; i < len(values); i += 1 + len(values)/latticeSample {
		some = append(some, values[i])
	}
	slices.Sort(some)
	some = slices.Compact(some)
	if len(some) < 2 {
		return 0
	}
	size := floats.Norm(some, math.Inf(1))
	step := line.LatticeStep(some)
	if step < faintStep*size {
		return size * writtenShare(some)
	}
	return step
}

// writtenShare returns a bound on the step to which numbers were rounded, as a share
// of the largest: by their decimal digits, or to float32.
func writtenShare(numbers []float64) float64 {
	bits := 64
	if !slices.ContainsFunc(numbers, func(x float64) bool { return float64(float32(x)) != x }) {
		bits = 32
	}
	var digits int
	for _, x := range numbers {
		mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, bits), "e")
		digits = max(digits, len(strings.Replace(mantissa, ".", "", 1)))
	}
	return min(faintStep, math.Pow10(1-digits))
}

// logChanceOfTally bounds the logarithm of the chance that independent draws give each value of each block just so many times.
// The multinomial distribution makes that likeliest when its probabilities are the observed shares.
func (m *model) logChanceOfTally() (logChance float64) {
	for _, b := range m.blocks {
		rest := m.values[b.values.start:b.values.end]
		size := len(rest)
		logChance += logFactorial(size)
		for len(rest) > 0 {
			times := 1
			for times < len(rest) && rest[times] == rest[0] {
				times++
			}
			logChance += float64(times)*math.Log(float64(times)/float64(size)) - logFactorial(times)
			rest = rest[times:]
		}
	}
	return logChance
}
