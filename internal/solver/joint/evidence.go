package joint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/inplace"
	"github.com/homsense/homsense/internal/solver/search"
)

const (
	// The count uses at most one axis of the values' shape for every so many degrees of freedom of a response.
	freedomPerAxis = 3

	// A direction tells if the residuals have under this share of the values' variance along it.
	tellingShare = 0.25

	// The values' density is taken at up to so many of them, from their distance to so many neighbours among up to so many others.
	densitySample = 256
	neighbours    = 8
	densityCrowd  = 4096

	// The whole matching bears the rows in place out if its mean square is at most so many times theirs.
	bearsOut = 2
)

// Weigh counts an answer's false alarms: those of its matching, or those of the rows in place if they
// vouch for it and have fewer. The count does not depend on the weights. docs/assessment.md has the reasoning.
func (f *Fitter) Weigh(c search.Candidate, inPlace inplace.Fit) assess.Evidence {
	e := assess.Evidence{Log10FalseAlarms: f.falseAlarms(c)}
	for _, step := range f.Steps {
		e.Floor += assess.RoundingCost(step, f.pairs())
	}
	if f.borneOut(c, inPlace) {
		e.Log10FalseAlarms = min(e.Log10FalseAlarms, inPlace.Log10FalseAlarms)
	}
	return e
}

// borneOut reports whether rows are in place, fix all the coefficients, and agree with an answer and with its whole matching.
func (f *Fitter) borneOut(c search.Candidate, inPlace inplace.Fit) bool {
	if !inPlace.Convincing() || inPlace.Open != nil || len(inPlace.Kept) <= f.Unknowns {
		return false
	}
	meanSquare := func(z []float64) (sum float64) {
		f.predict(f.predictions, z)
		for _, p := range inPlace.Kept {
			sum += squaredDistance(f.predictions.RawRowView(int(p.Row)), f.Values.RawRowView(int(p.Value)))
		}
		return sum / float64(len(inPlace.Kept)-f.Unknowns)
	}
	limit := bearsOut * meanSquare(f.fit(inPlace.Kept))
	return meanSquare(c.Point) <= limit && c.Objective <= limit*float64(f.pairs())
}

// falseAlarms returns their log₁₀ for the matching. It counts in the directions along which the values are fitted closely.
func (f *Fitter) falseAlarms(c search.Candidate) float64 {
	pairs := f.pairs()
	s := newShape(f.Values, max(1, (pairs-f.Unknowns)/freedomPerAxis))
	if s.rank() == 0 {
		return math.Inf(1)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(f.residualCovariance(c, s), true) {
		return math.Inf(1)
	}
	shares := eigen.Values(nil) // ascending
	telling := 1
	for telling < len(shares) && shares[telling] < tellingShare {
		telling++
	}
	var directions, projected mat.Dense
	eigen.VectorsTo(&directions)
	projected.Mul(s.of(f.Values), directions.Slice(0, s.rank(), 0, telling))

	const resolved = 1e-15 // of the greatest eigenvalue
	for j := range shares {
		shares[j] = max(shares[j], resolved*shares[len(shares)-1], math.SmallestNonzeroFloat64)
	}
	m := assess.Matching{Points: pairs, Pairs: pairs, Axes: telling}
	m.Unknowns = telling * (f.Unknowns + s.rank() - 1) // the directions were chosen too
	m.Squares = float64(telling*pairs) * stat.GeometricMean(shares[:telling], nil)
	m.LogMaps = float64(m.Unknowns) * math.Log(2*math.Sqrt(float64(pairs)))
	m.LogDensities = f.logMatchings() + float64(pairs)*meanLogDensity(&projected, pairsOf(c.Matching))
	return m.Log10FalseAlarms()
}

// residualCovariance returns that of an answer's residuals in a shape, with what rounding the values would leave.
func (f *Fitter) residualCovariance(c search.Candidate, s shape) *mat.SymDense {
	pairs := pairsOf(c.Matching)
	f.predict(f.predictions, c.Point)
	// A row for each pair, and one for each response's rounding.
	residuals := mat.NewDense(len(pairs)+f.responses(), f.responses(), nil)
	for i, p := range pairs {
		floats.SubTo(residuals.RawRowView(i), f.Values.RawRowView(int(p.Value)), f.predictions.RawRowView(int(p.Row)))
	}
	for j, step := range f.Steps {
		residuals.Set(len(pairs)+j, j, math.Hypot(math.Sqrt(assess.RoundingCost(step, len(pairs))), c.Rounding))
	}
	var shaped mat.Dense
	shaped.Mul(residuals, s.axes)
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(len(pairs)), shaped.T())
	return &covariance
}

// meanLogDensity estimates, on the high side, the mean log of the probability density at the matched values.
// The values have a variance of 1 along each axis, and no distribution with that is more spread out than the normal one.
func meanLogDensity(values *mat.Dense, pairs []inplace.Pair) float64 {
	count, axes := values.Dims()
	half := float64(axes) / 2
	var logs, squares []float64
	for i := 0; i < len(pairs); i += 1 + len(pairs)/densitySample {
		own := int(pairs[i].Value)
		squares = squares[:0]
		for j := 0; j < count; j += 1 + count/densityCrowd {
			if j != own {
				squares = append(squares, squaredDistance(values.RawRowView(own), values.RawRowView(j)))
			}
		}
		slices.Sort(squares)
		last := min(neighbours, len(squares)) - 1
		for last+1 < len(squares) && squares[last] == 0 {
			last++
		}
		logs = append(logs, math.Log(float64(last+1)/float64(len(squares)))-assess.LogBall(axes, squares[last]))
	}
	mean, deviation := stat.MeanStdDev(logs, nil)
	unsampled := 1 - float64(len(logs))/float64(len(pairs))
	const errors = 2
	return max(mean+errors*deviation*math.Sqrt(unsampled/float64(len(logs))), -half*math.Log(2*math.Pi*math.E))
}
