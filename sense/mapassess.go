package sense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/search"
)

// A mapAssessor assesses the best of a list of maps. It works on the values times 2^−exponent.
type mapAssessor struct {
	values   []float64
	exponent int

	unrelated []*mat.VecDense
	least     []float64 // objective of each, under the maps so far
}

func newMapAssessor(p Problem, s homsense.Settings) *mapAssessor {
	a := &mapAssessor{values: slices.Clone(p.Values)}
	a.exponent = precise.Normalize(a.values)
	for try := uint64(0); try < assess.Tries && !s.SkipAssessment; try++ {
		y := mat.NewVecDense(len(a.values), assess.Resample(a.values, 1, s.Seed*assess.Tries+try))
		a.unrelated = append(a.unrelated, y)
		a.least = append(a.least, mat.Dot(y, y))
	}
	return a
}

// tryUnrelated fits the unrelated values under the map whose image has the given basis.
func (a *mapAssessor) tryUnrelated(basis *whiten.Basis) {
	for i := 0; i < len(a.unrelated) && basis != nil; i++ {
		var z, miss mat.VecDense
		z.MulVec(basis.U.T(), a.unrelated[i])
		miss.MulVec(basis.U, &z)
		miss.SubVec(&miss, a.unrelated[i])
		a.least[i] = min(a.least[i], mat.Dot(&miss, &miss))
	}
}

// weigh counts the false alarms of the best of so many maps.
func (a *mapAssessor) weigh(best search.Candidate, unknowns, maps int) assess.Evidence {
	b := newBackground(a.values)
	if b == nil {
		return assess.Evidence{}
	}
	floor := assess.RoundingCost(latticeStep(a.values), len(a.values))
	m := b.matching(len(a.values), unknowns, max(best.Objective, best.Rounding*best.Rounding, floor))
	m.LogDensities = floats.Sum(b.logChances)
	m.LogMaps += math.Log(float64(maps))
	return assess.Evidence{Log10FalseAlarms: m.Log10FalseAlarms(), Floor: floor}
}

// report takes the fits best first, and lists the rivals among the best one's alternatives.
func (a *mapAssessor) report(fits []mapFit, columns [][]float64, complete bool) assess.Report {
	candidate := func(r mapFit) search.Candidate {
		c := search.Candidate{Point: make([]float64, len(columns[0])), Rounding: mapRounding * floats.Norm(a.values, 2)}
		c.Objective = math.Pow(math.Ldexp(floats.Norm(r.Residuals, 2), -a.exponent), 2)
		for j, x := range r.Coefficients { // the predictions, before any map
			floats.AddScaled(c.Point, math.Ldexp(x, -a.exponent), columns[j])
		}
		return c
	}
	best := fits[0]
	r := assess.Report{Best: candidate(best), Freedom: len(a.values) - len(columns), Complete: complete, Settled: complete}
	r.Evidence = new(a.weigh(r.Best, len(columns), len(fits)))
	if !r.Best.Exact() {
		r.Unrelated = a.least
	}
	for _, fit := range fits[1:] {
		c := candidate(fit)
		if len(r.Rivals) == assess.Listed || c.Objective > r.Best.Ceiling(assess.Margin(r.Freedom)) {
			break
		}
		same := func(other search.Candidate) bool { return floats.Distance(c.Point, other.Point, 2) < r.Best.Apart() }
		if !same(r.Best) && !slices.ContainsFunc(r.Rivals, same) {
			r.Rivals = append(r.Rivals, c)
			best.Alternatives = append(best.Alternatives, Alternative{fit.score.Objective(), fit.Coefficients})
		}
	}
	return r
}
