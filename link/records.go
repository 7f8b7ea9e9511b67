package link

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/input"
)

// records are a problem with a response of size about 1, and uncorrelated columns
// with a mean square of 1, the constant first. A fit z gives a row the linear predictor η = x·z.
type records struct {
	rows    int
	n       int       // the columns, with the constant
	x       []float64 // the design, by rows
	y       []float64 // the response
	family  Family
	links   *linkage
	threads int

	// given is the rate that the caller knows, or that the linker's probabilities imply; or nil.
	given *float64

	source mat.Matrix // the caller's design,
	origin []int32    // and the row of it for each record

	mean, spread   float64       // take η to the caller's units
	centres, units []float64     // of the columns
	mixing         *mat.TriDense // takes a fit to the coefficients of the standardised columns
}

func (d *records) row(i int) []float64 { return d.x[i*d.n:][:d.n] }

func newRecords(ctx context.Context, p Problem, threads int) (*records, error) {
	rows, columns := input.Dims(p.Design)
	if err := p.check(rows, columns); err != nil {
		return nil, err
	}
	d := &records{rows: rows, n: columns + 1, family: cmp.Or(p.Family, Gaussian), threads: threads, source: p.Design, origin: upTo(rows)}
	if err := cmp.Or(d.takeResponse(p.Response), d.takeLinks(p)); err != nil {
		return nil, err
	}
	d.x = make([]float64, rows*d.n)
	d.centres = make([]float64, d.n)
	d.units = slices.Repeat([]float64{1}, d.n)
	all := mat.NewDense(rows, d.n, d.x)
	column := slices.Repeat([]float64{1}, rows)
	all.SetCol(0, column)
	for j := range columns {
		i := slices.IndexFunc(mat.Col(column, j, p.Design), notFinite)
		if i >= 0 {
			return nil, input.NotFinite("Design", column[i], i, []int{j})
		}
		d.centres[1+j], d.units[1+j] = standardise(column)
		if d.units[1+j] == 0 {
			return nil, &homsense.InputError{
				Input:   "Design",
				Columns: []int{j},
				Reason:  "constant, so linearly dependent on the intercept; drop it",
			}
		}
		all.SetCol(1+j, column)
	}
	return d, d.decorrelate(ctx)
}

func (d *records) takeResponse(response []float64) error {
	if floats.Min(response) == floats.Max(response) {
		return &homsense.InputError{Input: "Response", Reason: "is constant"}
	}
	d.y = slices.Clone(response)
	d.spread = 1
	switch d.family {
	case Gaussian:
		d.mean, d.spread = standardise(d.y)
	case Gamma:
		exponent := precise.Normalize(d.y)
		mean := stat.Mean(d.y, nil)
		floats.Scale(1/mean, d.y)
		d.mean = math.Log(mean) + float64(exponent)*math.Ln2
		if floats.Min(d.y) == 0 {
			return &homsense.InputError{Input: "Response", Reason: "spans more than 64-bit numbers can"}
		}
	}
	return nil
}

func (d *records) takeLinks(p Problem) (err error) {
	d.links, err = newLinkage(p, d.rows)
	switch {
	case err != nil:
		return err
	case len(d.links.offsets) < d.n-1+spareRows:
		reason := fmt.Sprintf("leave too few records (%d) for the predictors (%d); labels within which responses moved are groups",
			len(d.links.offsets), d.n-1)
		return &homsense.InputError{Input: "Candidates", Reason: reason}
	case p.Rate != nil:
		d.given = new(*p.Rate)
		return d.links.checkRate(*p.Rate)
	case p.Probabilities != nil:
		rate, _ := d.links.rate(odds{})
		if rate == 1 {
			return &homsense.InputError{Input: "Probabilities", Reason: "are all 0, so no link is right"}
		}
		d.given = &rate
	}
	return nil
}

const (
	// A pilot has up to so many rows, or so many for each column if that is more.
	pilotRows          = 20_000
	pilotRowsPerColumn = 200
)

// pilot returns the records themselves, or a sample if they are many. A fit means the same in both.
func (d *records) pilot() *records {
	oneIn := 1 + d.rows/max(pilotRows, pilotRowsPerColumn*d.n)
	if oneIn == 1 {
		return d
	}
	part := *d
	part.links, part.origin = d.links.sample(oneIn)
	part.rows = len(part.origin)
	if part.rows < d.n+spareRows { // as where a few records have all the rows
		return d
	}
	part.x = nil
	part.y = nil
	for _, i := range part.origin {
		part.x = append(part.x, d.row(int(i))...)
		part.y = append(part.y, d.y[i])
	}
	return &part
}

// briefPass is the rows times the square of the columns for which a pass over the records takes about a fifth of a second.
const briefPass = 1e9

// outOfTime reports whether ctx is done and passes are too long to make more. Where they are brief, a stopped fit is still completed.
func (d *records) outOfTime(ctx context.Context) bool {
	return whiten.Work(d.rows, d.n) > briefPass && ctx.Err() != nil
}

// standardise returns the mean and the standard deviation that it took out.
func standardise(x []float64) (mean, spread float64) {
	if floats.Min(x) == floats.Max(x) {
		return x[0], 0
	}
	exponent := precise.Normalize(x)
	mean, spread = stat.PopMeanStdDev(x, nil)
	floats.AddConst(-mean, x)
	floats.Scale(1/spread, x)
	return math.Ldexp(mean, exponent), math.Ldexp(spread, exponent)
}

// mostCondition is the Gram matrix's condition number past which its factor keeps only a few digits.
const mostCondition = 1e13

// decorrelate divides the rows by the Cholesky factor of their Gram matrix. That is far
// quicker on many columns than package whiten, and later steps do not need it to be exact.
func (d *records) decorrelate(ctx context.Context) error {
	gram := d.gather(d.rows, d.n, 1, func(s *sums, i int) {
		if !d.outOfTime(ctx) {
			s.outer(0, d.row(i), 1/float64(d.rows))
		}
	})
	if d.outOfTime(ctx) {
		return ctx.Err()
	}
	var factor mat.Cholesky
	if !factor.Factorize(gram.matrix(0)) || factor.Cond() > mostCondition {
		return d.dependenceError(ctx)
	}
	var upper mat.TriDense
	factor.UTo(&upper)
	d.mixing = new(mat.TriDense)
	if err := d.mixing.InverseTri(&upper); err != nil {
		return d.dependenceError(ctx)
	}
	if d.outOfTime(ctx) {
		return ctx.Err()
	}
	blas64.Trmm(blas.Right, blas.NoTrans, 1, d.mixing.RawTriangular(), blas64.General{Rows: d.rows, Cols: d.n, Stride: d.n, Data: d.x})
	return nil
}

func (d *records) dependenceError(ctx context.Context) error {
	columns := make([][]float64, d.n)
	for j := range columns {
		columns[j] = mat.Col(nil, j, mat.NewDense(d.rows, d.n, d.x))
	}
	e := &homsense.InputError{Input: "Design", Reason: "some columns are very nearly linearly dependent; drop one of them"}
	_, dependents, _ := whiten.NewWithin(ctx, columns) // if time runs out, they go unnamed
	for _, j := range dependents {
		e.Reason = "linearly dependent, perhaps together with the intercept; drop one of them"
		if j > 0 {
			e.Columns = append(e.Columns, j-1)
		}
	}
	return e
}

// predict returns each row's η.
func (d *records) predict(z []float64) []float64 {
	fitted := make([]float64, d.rows)
	whiten.Predict(fitted, mat.NewDense(d.rows, d.n, d.x), z)
	return fitted
}

// weights returns what a fit is multiplied by to give coefficient j, but for the units.
func (d *records) weights(j int) *mat.VecDense {
	w := mat.Row(nil, j, d.mixing)
	for l := 1; l < d.n && j == 0; l++ {
		floats.AddScaled(w, -d.centres[l]/d.units[l], mat.Row(nil, l, d.mixing))
	}
	return mat.NewVecDense(d.n, w)
}

func (d *records) coefficients(z []float64) []float64 {
	x := make([]float64, d.n)
	for j := range x {
		x[j] = d.spread / d.units[j] * mat.Dot(d.weights(j), mat.NewVecDense(d.n, z))
	}
	x[0] += d.mean
	return x
}

func (d *records) standardError(j int, covariance *mat.SymDense) float64 {
	w := d.weights(j)
	return d.spread / d.units[j] * math.Sqrt(max(0, mat.Inner(w, covariance, w)))
}

// means returns each row's μ.
func (d *records) means(z []float64) []float64 {
	means := d.predict(z)
	for i, eta := range means {
		means[i] = d.family.mean(eta)
	}
	return means
}

// relative returns a length in the space of fits as a share of a fit's slopes. For the distance between
// two fits, that is the distance of their predictions over the spread of the second's.
func relative(length float64, z []float64) float64 { return length / (floats.Norm(z[1:], 2) + tiny) }
