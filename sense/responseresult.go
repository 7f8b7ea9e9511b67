package sense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/certify"
	"github.com/homsense/homsense/internal/solver/joint"
	"github.com/homsense/homsense/internal/solver/search"
)

// result turns an answer into coefficients and matches. The fields for one response are the first one's.
func (m *jointModel) result(fit *joint.Fitter, c search.Candidate) (*Result, *certify.Score, error) {
	var matching []pair
	for value, row := range c.Matching {
		if row >= 0 {
			matching = append(matching, pair{row: row, value: int32(value)})
		}
	}
	first := m.each[0]
	r := &Result{GivenMatching: true, Responses: make([]Response, len(m.each))}
	r.Warnings = slices.Clone(first.warnings)
	var scorers []scorer
	for j, squares := range fit.Squares(c) {
		f := newFitter(m.each[j])
		f.matching = matching
		z := floats.ScaleTo(make([]float64, f.columns), 1/m.scales[j], m.part(c.Point, j))
		scorers = append(scorers, f.newScorer(z))
		scorers[j].refineFully(z, squares/(m.scales[j]*m.scales[j]))
		if !f.basis.Representable(f.exponent) {
			return nil, nil, errOutOfRange
		}
	}

	score := certify.NewSeparateScore(first.pairs, len(m.each))
	for _, p := range scorers[0].inRowOrder() {
		r.Matches = append(r.Matches, first.matchOf(p))
		for j, s := range scorers {
			r.Responses[j].Residuals = append(r.Responses[j].Residuals, s.addTo(score, p, m.roots[j]))
		}
	}
	if !precise.Finite(score.Objective()) {
		return nil, nil, errOutOfRange
	}
	errors := scorers[0].standardErrors(1)
	for j, s := range scorers {
		own := &r.Responses[j]
		own.Coefficients = s.x
		own.Weight = m.roots[j] * m.roots[j]
		own.Noise = floats.Norm(own.Residuals, 2) / math.Sqrt(float64(first.freedom()))
		if errors != nil {
			own.StandardErrors = floats.ScaleTo(make([]float64, len(errors)), own.Noise, errors)
		}
	}
	r.Coefficients = r.Responses[0].Coefficients
	r.StandardErrors = r.Responses[0].StandardErrors
	r.Residuals = r.Responses[0].Residuals
	r.Noise = r.Responses[0].Noise
	return r, score, nil
}

func (r *Result) allCoefficients() (all []float64) {
	for _, response := range r.Responses {
		all = append(all, response.Coefficients...)
	}
	return all
}
