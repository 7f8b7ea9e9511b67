package joint

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// flatShare is the share of the greatest variance below which a direction holds only rounding error.
const flatShare = 1e-13

// A shape takes points to their principal axes, with no mean and a variance of 1 along each.
//
// Responses are a linear image of their rows. So in their shapes the values are the rows again, but
// for a rotation, or a projection if the responses are fewer; and lengths and angles are the same in both.
type shape struct {
	mean []float64
	axes *mat.Dense // has a column for each, the widest first; nil if the points are all the same
}

// newShape keeps up to so many axes.
func newShape(points *mat.Dense, most int) shape {
	count, width := points.Dims()
	s := shape{mean: make([]float64, width)}
	for i := range count {
		floats.AddScaled(s.mean, 1/float64(count), points.RawRowView(i))
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, points, nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(&covariance, true) {
		return s
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances := eigen.Values(nil) // ascending
	floor := flatShare * max(variances[width-1], flatShare*floats.Dot(s.mean, s.mean))
	rank := 0
	for rank < min(most, width) && variances[width-1-rank] > floor {
		rank++
	}
	if rank == 0 {
		return s
	}
	s.axes = mat.NewDense(width, rank, nil)
	s.axes.Apply(func(i, j int, _ float64) float64 { return vectors.At(i, width-1-j) / math.Sqrt(variances[width-1-j]) }, s.axes)
	return s
}

func (s shape) rank() int {
	if s.axes == nil {
		return 0
	}
	return s.axes.RawMatrix().Cols
}

// of returns points in the shape's axes, of which there must be some.
func (s shape) of(points *mat.Dense) *mat.Dense {
	centred := mat.DenseCopyOf(points)
	for i := range centred.RawMatrix().Rows {
		floats.Sub(centred.RawRowView(i), s.mean)
	}
	var shaped mat.Dense
	shaped.Mul(centred, s.axes)
	return &shaped
}
