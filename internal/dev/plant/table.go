package plant

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Shuffle says how a table's values were mixed up.
type Shuffle struct {
	// Responses is the number of columns of values, which move together. Zero means one.
	Responses int

	// Moved is the share of the rows whose values were shuffled among themselves.
	Moved float64

	// Values, if positive, keeps only the first so many rows of values.
	Values int

	Noise float64
}

// Table is a design with one or more columns of values, and the truth behind them.
type Table struct {
	Design, Values *mat.Dense

	// Coefficients has a column for each response.
	Coefficients *mat.Dense

	// Rows gives the design's row for each row of values.
	Rows []int
}

// Gaussian draws a table with a standard normal design of n columns and m rows.
func (s Shuffle) Gaussian(rng *rand.Rand, n, m int) Table {
	return s.Of(rng, mat.NewDense(m, n, Normals(rng, m*n)))
}

// Of draws standard normal coefficients for a design, and their values.
func (s Shuffle) Of(rng *rand.Rand, design *mat.Dense) Table {
	m, n := design.Dims()
	responses := max(s.Responses, 1)
	t := Table{Design: design, Coefficients: mat.NewDense(n, responses, Normals(rng, n*responses)), Rows: make([]int, m)}
	for i := range t.Rows {
		t.Rows[i] = i
	}
	moved := rng.Perm(m)[:int(math.Round(s.Moved*float64(m)))]
	for i, j := range rng.Perm(len(moved)) {
		t.Rows[moved[i]] = moved[j]
	}
	if s.Values > 0 {
		t.Rows = t.Rows[:s.Values]
	}
	var clean mat.Dense
	clean.Mul(design, t.Coefficients)
	t.Values = mat.NewDense(len(t.Rows), responses, nil)
	for i, row := range t.Rows {
		floats.AddScaledTo(t.Values.RawRowView(i), clean.RawRowView(row), s.Noise, Normals(rng, responses))
	}
	return t
}

// Column returns one response's values.
func (t Table) Column(response int) []float64 { return mat.Col(nil, response, t.Values) }

// Error returns the distance of a response's coefficients from the planted ones, as a share of their norm.
func (t Table) Error(response int, x []float64) float64 {
	return Regression{Coefficients: mat.Col(nil, response, t.Coefficients)}.Error(x)
}
