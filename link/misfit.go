package link

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// misfitLevel is the share of tables from the mixture's own model that pass its test.
const misfitLevel = 0.999

// The ways in which a table may depart from the mixture. Here t is the standardised prediction.
const (
	bendsWithSquare = iota // the mean bends with t²
	bendsWithCube
	bendsWithLeverage // or with the row's squared length
	ratesWithLine     // the chance of a wrong link changes with t
	ratesWithSquare
	spreadsWider // the noise is not the family's, or changes with t
	spreadsWithLine
	spreadsWithSquare
	skewed
	heavyTailed
	departures
)

// isTight reports whether the noise is so slight that, however it is distributed, it cannot move the fit much.
func (m *mixture) isTight() bool {
	const tightNoise = 0.05 // of the responses' spread
	return m.family == Gaussian && m.noise() < tightNoise
}

func (m *mixture) passes() bool { return m.isTight() || m.fits() }

// fits is a score test of all the departures together. The likelihood's slope
// towards each has a mean of zero if the model is right, and their variance is taken from the records.
func (m *mixture) fits() bool {
	tested := heavyTailed + 1
	switch m.family {
	case Binomial:
		tested = spreadsWider
	case Poisson, Gamma:
		tested = skewed
	}
	w := m.weighing(m.at)
	etas := m.predict(w.z)
	centre, spread := stat.MeanStdDev(etas, nil)
	size := len(m.at)
	total := m.gather(len(m.links.offsets), size+tested, 1, func(s *sums, record int) {
		_, _, none := w.record(s, record)
		var slopes [departures]float64
		for k, i := range m.links.members(record) {
			t := (etas[i] - centre) / (spread + tiny)
			x := m.row(int(i))
			m.addSlopes(&slopes, s.densities[k], s.right[k], t, floats.Dot(x, x))
			if len(s.right) > 1 || len(m.links.covariates) > 0 { // which need only be roughly right
				continue
			}
			surprise := s.right[k] - (1 - none)
			slopes[ratesWithLine] += surprise * t
			slopes[ratesWithSquare] += surprise * (t*t - 1)
		}
		gradient := s.scratch[:size+tested]
		copy(gradient[size:], slopes[:tested])
		floats.Add(s.vector[size:], gradient[size:])
		s.outer(0, gradient, 1)
	})
	for j := range total.vector {
		total.matrices[0][j*(len(total.vector)+1)] += ridge
	}
	step := total.solve()
	// The mixture's own parameters have a slope too where a prior holds them, and that part is taken off.
	own := invert(total.matrix(0).SliceSym(0, size).(*mat.SymDense))
	if step == nil || own == nil {
		return false
	}
	held := mat.NewVecDense(size, total.vector[:size])
	limit := distuv.ChiSquared{K: float64(tested)}.Quantile(misfitLevel)
	if m.links.hasRivals() {
		// The test rejects too often in a small table. That costs little, except among candidates, where the correction is far less precise.
		const fewRecords = 400
		limit *= 1 + fewRecords/float64(len(m.links.offsets))
	}
	return floats.Dot(step, total.vector)-mat.Inner(held, own, held) < limit
}

// addSlopes adds those of a row that is right with the given probability.
func (m *mixture) addSlopes(slopes *[departures]float64, d logDensity, right, t, leverage float64) {
	if right < negligible {
		return
	}
	u := d.standard
	wider := d.byScale
	if m.family == Poisson {
		wider = u*u - 1 - d.byEta/d.etaEta // towards the negative binomial
	}
	slopes[bendsWithSquare] += right * d.byEta * t * t
	slopes[bendsWithCube] += right * d.byEta * t * t * t
	slopes[bendsWithLeverage] += right * d.byEta * leverage
	slopes[spreadsWithLine] += right * wider * t
	slopes[spreadsWithSquare] += right * wider * t * t
	slopes[skewed] += right * (u*u*u - 3*u)
	slopes[heavyTailed] += right * (u*u*u*u - 6*u*u + 3)
	if m.family == Poisson { // the others fit their scale
		slopes[spreadsWider] += right * wider
	}
}
