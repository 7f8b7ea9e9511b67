// Package joint fits several responses that were shuffled together. It minimises ‖Y − S·U·Z‖² over the
// coefficients Z and the matchings S, where Y has a column for each response and U is an orthonormal design.
//
// A point is a Z: one response's coefficients after another. A matching gives each row of Y its row of U, or -1.
// Find looks for the answer, SearchProblem and Enumerate prove it, and Weigh counts its false alarms.
package joint

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/inplace"
)

// Problem is read-only once built.
type Problem struct {
	// Design is orthonormal. Values has a column for each response, already weighted, and is of size about 1.
	Design, Values *mat.Dense

	// Blocks cover the rows and the values, in order.
	Blocks []Block

	// Unknowns counts a response's coefficients. It is one more than the design's columns if centring took a constant out.
	Unknowns int

	// Drift is the design's: see whiten.Basis.Drift.
	Drift float64

	// Steps holds the step to which each response may have been rounded.
	Steps []float64

	// SideBySide are the pairs that may never have been parted.
	SideBySide []inplace.Pair
}

// A Span is the indices from Start up to End.
type Span struct{ Start, End int }

func (s Span) count() int { return s.End - s.Start }

// of returns the rows of a matrix with no padding, point by point.
func (s Span) of(points *mat.Dense) []float64 {
	raw := points.RawMatrix()
	return raw.Data[s.Start*raw.Cols : s.End*raw.Cols]
}

// A Block is some rows and the values that may be matched to them. All of the fewer are.
type Block struct{ Rows, Values Span }

func (b Block) pairs() int  { return min(b.Rows.count(), b.Values.count()) }
func (b Block) longer() int { return max(b.Rows.count(), b.Values.count()) }

// spurious reports whether the block has more values than rows.
func (b Block) spurious() bool { return b.Values.count() > b.Rows.count() }

// sides returns the block's shorter list of points, and its longer one.
func (b Block) sides(predictions, values *mat.Dense) (short, long []float64) {
	if b.spurious() {
		return b.Rows.of(predictions), b.Values.of(values)
	}
	return b.Values.of(values), b.Rows.of(predictions)
}

// pair returns the row and the value at places in the shorter and the longer list.
func (b Block) pair(short, long int) (row, value int) {
	if b.spurious() {
		return b.Rows.Start + short, b.Values.Start + long
	}
	return b.Rows.Start + long, b.Values.Start + short
}

func (p *Problem) rows() int      { return p.Design.RawMatrix().Rows }
func (p *Problem) columns() int   { return p.Design.RawMatrix().Cols }
func (p *Problem) values() int    { return p.Values.RawMatrix().Rows }
func (p *Problem) responses() int { return p.Values.RawMatrix().Cols }

// whole returns all the rows and all the values as one block.
func (p *Problem) whole() Block {
	return Block{Rows: Span{End: p.rows()}, Values: Span{End: p.values()}}
}

// Axes returns the length of a point.
func (p *Problem) Axes() int { return p.columns() * p.responses() }

// Freedom returns the residuals' degrees of freedom, over all responses.
func (p *Problem) Freedom() int { return (p.pairs() - p.Unknowns) * p.responses() }

func (p *Problem) pairs() (count int) {
	for _, b := range p.Blocks {
		count += b.pairs()
	}
	return count
}

// Pairings returns the number of ways to pair a row with a value.
func (p *Problem) Pairings() (count float64) {
	for _, b := range p.Blocks {
		count += float64(b.Rows.count()) * float64(b.Values.count())
	}
	return count
}

// logMatchings returns the logarithm of the number of matchings.
func (p *Problem) logMatchings() (sum float64) {
	for _, b := range p.Blocks {
		all, _ := math.Lgamma(float64(b.longer() + 1))
		spare, _ := math.Lgamma(float64(b.longer() - b.pairs() + 1))
		sum += all - spare
	}
	return sum
}

// response returns a point's coefficients for one response.
func (p *Problem) response(z []float64, j int) []float64 { return z[j*p.columns():][:p.columns()] }

func (p *Problem) newPredictions() *mat.Dense { return mat.NewDense(p.rows(), p.responses(), nil) }

func (p *Problem) predict(predictions *mat.Dense, z []float64) {
	for row := range p.rows() {
		u := p.Design.RawRowView(row)
		point := predictions.RawRowView(row)
		for j := range point {
			var dot float64
			for l, x := range z[j*len(u):][:len(u)] {
				dot += u[l] * x
			}
			point[j] = dot
		}
	}
}

// weighingRoundings are those of a value on its way to the search's units, beyond a single response's. Its weight adds them.
const weighingRoundings = 8

// allowance bounds the rounding of a matching's cost.
func (p *Problem) allowance() precise.Allowance {
	squares := make([]float64, p.values())
	for i := range squares {
		squares[i] = floats.Dot(p.Values.RawRowView(i), p.Values.RawRowView(i))
	}
	terms := p.pairs()*p.responses() + weighingRoundings
	return precise.Float64Allowance(terms, p.Drift+weighingRoundings*precise.Roundoff, precise.Shortest(squares, p.pairs()))
}

func squaredDistance(a, b []float64) (square float64) {
	for j, x := range a {
		square += (x - b[j]) * (x - b[j])
	}
	return square
}
