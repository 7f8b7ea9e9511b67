package link

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

const (
	// prior counts as so many right links and as many wrong ones, which keeps the rate off 0 and 1.
	prior = 0.25

	// leastNoise keeps the likelihood of exact data finite.
	leastNoise = 1e-9

	// ridge keeps the information invertible where the data say nothing of a parameter.
	ridge = 1e-9

	// negligible is the probability of being right below which a row adds nothing to the information on the fit.
	negligible = 1e-12
)

// A mixture takes each response to come from the family, about its row's prediction; or else, as often as the linkage says, from the
// other rows (Slawski, Diao and Ben-David, 2021). Its parameters are the fit, the log of the scale, the level and the slopes.
type mixture struct {
	*records
	backgrounds []float64
	learnsLevel bool
	fixedRate   *float64 // or else

	at        []float64
	converged bool
}

func (m *mixture) odds(at []float64) odds { return odds{level: at[m.n+1], slopes: at[m.n+2:]} }
func (m *mixture) noise() float64         { return math.Exp(m.at[m.n]) }

// right returns each row's probability of being right.
func (m *mixture) right() []float64 {
	return m.links.posterior(m.odds(m.at), m.logRatios(m.at[:m.n], m.at[m.n], m.backgrounds))
}

// logRatios returns the log of how much likelier each response is if its link is right.
func (d *records) logRatios(z []float64, logScale float64, backgrounds []float64) []float64 {
	density := d.family.density(logScale)
	ratios := d.predict(z)
	for i, eta := range ratios {
		ratios[i] = density(eta, d.y[i]).value - backgrounds[i]
	}
	return ratios
}

// A weighing is a mixture at some parameters.
type weighing struct {
	*mixture
	z       []float64
	odds    odds
	density func(eta, y float64) logDensity
}

func (m *mixture) weighing(at []float64) weighing {
	return weighing{mixture: m, z: at[:m.n], odds: m.odds(at), density: m.family.density(at[m.n])}
}

// record adds a record's log-likelihood and gradient to the sums, and leaves in them its rows' densities and probabilities of being right.
// It returns that gradient; how the log-odds of none being right depend on the level and the slopes; and that chance.
func (w weighing) record(s *sums, record int) (gradient, lever []float64, none float64) {
	n, size := w.n, len(w.at)
	members := w.links.members(record)
	s.densities = s.densities[:0]
	s.right = s.right[:0]
	for k, i := range members {
		s.densities = append(s.densities, w.density(floats.Dot(w.row(int(i)), w.z), w.y[i]))
		s.right = append(s.right, s.densities[k].value-w.backgrounds[i])
	}
	none = w.links.noneRight(record, w.odds)
	s.scalar += w.links.weigh(record, none, s.right)

	gradient = s.scratch[:size]
	lever = s.scratch[len(s.vector):][:size-n-1]
	clear(gradient)
	clear(lever)
	if w.learnsLevel {
		lever[0] = 1
	}
	for j, covariate := range w.links.covariates {
		lever[1+j] = covariate[record]
	}
	for k, i := range members {
		if s.right[k] > 0 {
			floats.AddScaled(gradient[:n], s.right[k]*s.densities[k].byEta, w.row(int(i)))
			gradient[n] += s.right[k] * s.densities[k].byScale
		}
	}
	floats.ScaleTo(gradient[n+1:], 1-floats.Sum(s.right)-none, lever)
	floats.Add(s.vector[:size], gradient)
	return gradient, lever, none
}

// The matrices of a pass.
const (
	complete = iota // the information if the links were known, whose step is EM's
	observed        // the negated Hessian
	scores          // the sum of the outer products of the records' gradients
)

// pass returns the log-likelihood, its gradient, and one of the matrices.
func (m *mixture) pass(at []float64, matrix int) *sums {
	w := m.weighing(at)
	total := m.gather(len(m.links.offsets), len(at), 1, func(s *sums, record int) {
		gradient, lever, none := w.record(s, record)
		if matrix == scores {
			s.outer(0, gradient, 1)
			return
		}
		w.addInformation(s, record, lever, matrix == observed)
		some := floats.Sum(s.right)
		doubt := 0.0
		if matrix == observed {
			doubt = some * (1 - some)
		}
		s.outerAt(m.n+1, lever, none*(1-none)-doubt)
		if matrix == observed && len(s.right) > 1 {
			s.outer(0, gradient[:m.n+1], 1)
		}
	})
	m.penalise(total, at, matrix != scores)
	return total
}

// addInformation adds what a record says of the fit and the scale. By Louis's identity,
// what is observed is the complete information less the variance of its gradient.
func (w weighing) addInformation(s *sums, record int, lever []float64, isObserved bool) {
	n, size := w.n, len(w.at)
	h := s.matrices[0]
	none := 1 - floats.Sum(s.right)
	for k, i := range w.links.members(record) {
		right := s.right[k]
		t := s.densities[k]
		x := w.row(int(i))
		if right < negligible {
			continue
		}
		if !isObserved {
			s.outer(0, x, right*t.meanEtaEta)
			h[n*size+n] += right * t.meanScaleScale
			continue
		}
		doubt := right // among rivals, the square of the mean gradient is given back for the whole record
		if len(s.right) == 1 {
			doubt = right * none
		}
		s.outer(0, x, right*t.etaEta-doubt*t.byEta*t.byEta)
		h[n*size+n] += right*t.scaleScale - doubt*t.byScale*t.byScale
		for j, entry := range x {
			h[j*size+n] += (right*t.etaScale - doubt*t.byEta*t.byScale) * entry
			for l, arm := range lever {
				h[j*size+n+1+l] += right * none * t.byEta * entry * arm
			}
		}
		for l, arm := range lever {
			h[n*size+n+1+l] += right * none * t.byScale * arm
		}
	}
}

// penalise adds the priors, and to the information enough for a parameter that is fixed or unseen.
func (m *mixture) penalise(total *sums, at []float64, informs bool) {
	n, size := m.n, len(at)
	information := make([]float64, size)
	scale := 1.0
	if m.family.hasScale() {
		scale = math.Exp(at[n])
		floor := leastNoise * leastNoise / (scale * scale) * float64(m.rows)
		total.scalar -= floor / 2
		total.vector[n] += floor
		information[n] = 2 * floor
	}
	for j := range n {
		information[j] = ridge / (scale * scale)
	}
	information[n] += ridge
	information[n+1] = 1
	if m.learnsLevel {
		share := logistic(at[n+1])
		total.scalar += prior * math.Log(share*(1-share))
		total.vector[n+1] += prior * (1 - 2*share)
		information[n+1] = 2 * prior * share * (1 - share)
	}
	for j := n + 2; j < size; j++ {
		information[j] = 1 / (slopeDeviation * slopeDeviation)
		total.scalar -= information[j] * at[j] * at[j] / 2
		total.vector[j] -= information[j] * at[j]
	}
	for j := 0; j < size && informs; j++ {
		total.matrices[0][j*size+j] += information[j]
	}
}

// estimate returns the mixture's. It has no covariance if time has run out, or the top is not a peak.
func (m *mixture) estimate(ctx context.Context) estimate {
	e := estimate{method: Mixture, z: m.at[:m.n], converged: m.converged, freedom: m.rows - m.n - 2, right: m.right()}
	e.odds = m.odds(m.at)
	e.rate = max(0, 1-stat.Mean(e.right, nil))
	if m.outOfTime(ctx) {
		return e
	}
	top := m.pass(m.at, observed)
	// Any n rows give a fit, and by chance each has a likelihood of e^x over every link's being wrong once in e^x times.
	e.related = top.scalar > combin.LogGeneralizedBinomial(float64(m.rows), float64(m.n))-math.Log(1-confidence)
	bread := invert(top.matrix(0))
	if bread == nil {
		return e
	}
	right := floats.Sum(e.right)
	e.covariance = sandwich(bread, m.pass(m.at, scores).matrix(0), m.n, right/max(right-float64(m.n), 1))
	// Right links alone would leave a share of the variance that is as large as theirs.
	e.addedError = relative(math.Sqrt(e.covariance.Trace()*e.rate), e.z)
	if m.learnsLevel {
		_, slope := m.links.rate(e.odds)
		e.doubt = slope * math.Sqrt(bread.At(m.n+1, m.n+1))
	}
	return e
}
