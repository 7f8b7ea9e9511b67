package sense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/certify"
)

// errOutOfRange refuses an answer that float64 cannot hold in the user's units.
var errOutOfRange = &homsense.InputError{
	Input:  "Values",
	Reason: "the coefficients or the sum of squares are beyond the range of 64-bit numbers; change the units",
}

// An answer is refined until the norm of its residuals is within refinedShare of the search's, or mostRefinements times.
const (
	refinedShare    = 1e-6
	mostRefinements = 8
)

// A scorer works out the last matching's residuals on the user's own numbers.
type scorer struct {
	*fitter
	x, entries []float64
}

// newScorer takes a point of the search to the user's units.
func (f *fitter) newScorer(z []float64) scorer {
	x := f.coefficients(z, f.norm)
	s := scorer{fitter: f, x: x, entries: make([]float64, len(x))}
	s.raise(math.Ldexp(f.shift, f.exponent))
	return s
}

// addTo scores a pair, whose residual counts so many times, and returns that residual.
func (s scorer) addTo(score *certify.Score, p pair, scale float64) float64 {
	s.problem.row(s.entries, int(s.rowOf[p.row]))
	floats.Scale(s.sign(p), s.entries)
	return score.AddScaled(scale, s.problem.Values[s.valueOf[p.value]], s.entries, s.x)
}

// sign returns -1 if the pair's value has the opposite sign to its prediction's, and that was lost.
func (s scorer) sign(p pair) float64 {
	if s.problem.Signs && math.Signbit(s.fitted[p.row]) != math.Signbit(s.problem.Values[s.valueOf[p.value]]) {
		return -1
	}
	return 1
}

// residual returns the pair's value, with its sign restored, less its prediction.
func (s scorer) residual(p pair) float64 {
	s.problem.row(s.entries, int(s.rowOf[p.row]))
	floats.Scale(-1, s.entries)
	return precise.Sum{}.PlusDot(s.entries, s.x).Plus(s.sign(p), s.problem.Values[s.valueOf[p.value]]).Value()
}

// raise adds to every prediction, if a constant column can.
func (s scorer) raise(by float64) {
	if s.constant >= 0 {
		s.problem.row(s.entries, int(s.rowOf[0]))
		s.x[s.constant] += by / s.entries[s.constant]
	}
}

// refine takes out what converting to the user's units lost. The mean goes
// separately, since the search's design may lack the constant. It returns the norm of the residuals that it began with.
func (s scorer) refine() (before float64) {
	step, _ := s.correction(func(p pair) float64 {
		r := math.Ldexp(s.residual(p), -s.exponent)
		before += r * r
		return r
	})
	floats.Add(s.x, s.coefficients(step, 1))
	var total float64
	for _, p := range s.matching {
		total += s.residual(p)
	}
	s.raise(total / float64(s.pairs))
	return math.Sqrt(before)
}

// refineFully is for a point z that is least squares for the last matching, with the given cost.
func (s scorer) refineFully(z []float64, cost float64) {
	goal := s.norm * (math.Sqrt(cost)*(1+refinedShare) + s.fine().Resolution(cost, floats.Norm(z, 1)))
	// One step is enough unless the design is nearly singular; it then gains a few digits.
	for range mostRefinements {
		if s.refine() <= goal {
			break
		}
	}
	// Values that are all zero leave no room for rounding, and refinement only ever gets nearer to their exact fit.
	if !slices.ContainsFunc(s.matching, func(p pair) bool { return s.problem.Values[s.valueOf[p.value]] != 0 }) {
		clear(s.x)
	}
}

// result turns a point of the search into coefficients and matches. fit says
// that the point is least squares for its matching.
func (f *fitter) result(z []float64, fit bool) (*Result, *certify.Score, error) {
	x := f.coefficients(z, f.norm)
	if f.problem.Signs && x[floats.MaxIdx(magnitudes(x))] < 0 {
		z = floats.ScaleTo(make([]float64, len(z)), -1, z)
	}
	cost, _ := f.match(z)
	s := f.newScorer(z)
	if fit {
		s.refineFully(z, cost)
	}
	score := certify.NewScore(f.pairs, 1)
	r := &Result{Coefficients: s.x}
	r.Warnings = slices.Clone(f.warnings)
	r.Matches = make([]homsense.Match, 0, f.pairs)
	r.Residuals = make([]float64, 0, f.pairs)
	for _, p := range f.inRowOrder() {
		r.Matches = append(r.Matches, f.matchOf(p))
		r.Residuals = append(r.Residuals, s.addTo(score, p, 1))
		if f.problem.Signs {
			r.Signs = append(r.Signs, int(s.sign(p)))
		}
	}
	if !precise.Finite(score.Objective()) || !f.basis.Representable(f.exponent) {
		return nil, nil, errOutOfRange
	}
	if f.problem.Signs {
		r.Warnings = append(r.Warnings, homsense.Warning{
			Code:    "up_to_sign",
			Message: "with the signs lost the answer is known only up to sign: negating every coefficient fits equally well",
		})
	}
	return r, score, nil
}

// inRowOrder returns the last matching in the order of the problem's rows.
func (f *matcher) inRowOrder() []pair {
	rows, _ := f.problem.Design.Dims()
	byRow := slices.Repeat([]pair{{row: -1}}, rows)
	for _, p := range f.matching {
		byRow[f.rowOf[p.row]] = p
	}
	return slices.DeleteFunc(byRow, func(p pair) bool { return p.row < 0 })
}

func (m *model) matchOf(p pair) homsense.Match {
	return homsense.Match{int(m.rowOf[p.row]), int(m.valueOf[p.value])}
}

func magnitudes(x []float64) []float64 {
	sizes := make([]float64, len(x))
	for i, v := range x {
		sizes[i] = math.Abs(v)
	}
	return sizes
}

// coefficients returns the x for which Design·x is design·z·factor in the user's units.
func (m *model) coefficients(z []float64, factor float64) []float64 {
	_, n := m.basis.U.Dims()
	full := make([]float64, n)
	floats.ScaleTo(full[n-len(z):], factor, z)
	return m.inColumnOrder(m.basis.Coefficients(full, m.exponent))
}

// inColumnOrder undoes the move of a constant column to the front.
func (m *model) inColumnOrder(x []float64) []float64 {
	if m.constant > 0 && x != nil {
		x[0], x[m.constant] = x[m.constant], x[0]
	}
	return x
}
