package assess

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// A matching is measured by its number of false alarms: how many matchings as good as this one unrelated data
// would give. The measure knows nothing of the kind of map or of the points, only of counts, densities and volumes.
// docs/assessment.md derives the formula.

// Matching describes some pairs and their least-squares map. All logarithms are
// natural, and all lengths are in one unit, which cancels.
type Matching struct {
	// Points counts those that were to be matched, and Pairs those that were.
	Points, Pairs int

	// Axes is the dimension of a point, and Unknowns counts the map's parameters.
	Axes, Unknowns int

	// Squares is the sum of the squared residuals. It must be positive: where data
	// can agree exactly, their rounding sets a floor.
	Squares float64

	// LogDensities sums, over the pairs, the logarithm of the other set's local
	// density. A map that crowds the points into a dense part pays through it.
	LogDensities float64

	// LogMaps is the logarithm of the volume of all the maps that were open to the
	// search, where two maps lie as far apart as they put the matched points. A richer
	// kind of map pays through it, and so does having tried several kinds.
	LogMaps float64
}

// Freedom returns the residuals' degrees of freedom. Without any, a matching is no evidence.
func (m Matching) Freedom() int { return m.Axes*m.Pairs - m.Unknowns }

// Log10FalseAlarms returns the logarithm of the number of false alarms, or +Inf without freedom.
//
// Choose which points are matched. Their partners, taken together, are one point in a
// space of Axes·Pairs dimensions, and unrelated data scatter such points at the product
// of the densities. Those that fit as well lie in a tube: the maps, times a ball of residuals.
func (m Matching) Log10FalseAlarms() float64 {
	if m.Freedom() < 1 {
		return math.Inf(1)
	}
	counts := math.Log(float64(m.Points))
	choices := combin.LogGeneralizedBinomial(float64(m.Points), float64(m.Pairs))
	tube := m.LogMaps + LogBall(m.Freedom(), m.Squares)
	return (counts + choices + m.LogDensities + tube) / math.Ln10
}

// LogBall returns the logarithm of a ball's volume, given its squared radius.
func LogBall(dimensions int, square float64) float64 {
	half := float64(dimensions) / 2
	logGamma, _ := math.Lgamma(half + 1)
	return half*math.Log(math.Pi*square) - logGamma
}

// RoundingCost returns what rounding so many values to a step would leave: a twelfth of its square for each.
func RoundingCost(step float64, pairs int) float64 { return float64(pairs) * step * step / 12 }
