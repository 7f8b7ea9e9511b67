// Package link fits a regression to records of which some may have been
// wrongly linked, so that their response belongs to another row.
//
// The plain fit of such a file has every slope shrunk by about the share of wrong links. This package undoes that
// where the share is given, or the data show it; and otherwise it returns the plain fit, and says what other shares
// would give. It suits many columns, many rows and real noise, and proves nothing; package sense is for few columns and little noise.
package link

import (
	"context"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/input"
)

// Problem is a linked file. An intercept is always fitted.
type Problem struct {
	// Design has a row for each record and a column for each predictor.
	Design mat.Matrix

	// Response has the value that was linked to each row.
	Response []float64

	// Family is the kind of response; empty means Gaussian.
	Family Family

	// Groups, if not nil, label each row. Responses then moved only within their
	// group, where they may be fully shuffled.
	Groups []string

	// Trusted, if not nil, marks the rows that are known to be linked rightly.
	Trusted []bool

	// Rate, if not nil, is the known share of all the rows that are wrongly linked.
	Rate *float64

	// Probabilities, if not nil, are the linker's that each link is right. With Rate their odds are scaled to agree with it.
	Probabilities []float64

	// RateColumns, if not nil, has a row for each record. The log-odds of a wrong link are linear in its columns. It excludes Candidates.
	RateColumns mat.Matrix

	// Candidates, if not nil, label each row. Rows with the same label are rival links of one record, of which at most one is right.
	Candidates []string
}

// Family is a distribution of the response, with its link function, as in a generalised linear model.
type Family string

// The families.
const (
	Gaussian Family = "gaussian" // any numbers; the identity link
	Binomial Family = "binomial" // 0 or 1; the logit link
	Poisson  Family = "poisson"  // counts; the log link
	Gamma    Family = "gamma"    // positive numbers; the log link
)

// Method says how the coefficients were estimated. docs/link.md describes each.
type Method string

// The methods.
const (
	// Plain takes every link as right.
	Plain Method = "plain"

	// Mixture is the greatest likelihood under the family, which passed its tests.
	Mixture Method = "mixture"

	// Corrected undoes what the wrong links do to the plain fit, whatever the relation.
	Corrected Method = "corrected"

	// GroupSums uses only what no shuffle within groups changes.
	GroupSums Method = "group_sums"
)

// Result is the regression that the rightly linked file would have.
type Result struct {
	// Verdict says whether to believe it, and Method how it was estimated.
	Verdict homsense.Verdict
	Method  Method

	// Coefficients have the intercept first. Their StandardErrors and 95% Intervals allow for the unknown
	// links and for the doubt about their share, and are nil if the data give none. An interval need not be symmetric.
	Coefficients, StandardErrors []float64
	Intervals                    [][2]float64

	// LeastSquares are the coefficients that taking every link as right would give: the family's plain fit.
	LeastSquares []float64

	// MismatchRate is the share of the rows that the fit takes to be wrongly linked, and RateInterval the shares that
	// cannot be ruled out. Noise is the residuals' standard deviation in the other rows.
	MismatchRate, Noise float64
	RateInterval        [2]float64

	// ByRate shows how the coefficients depend on the share that is assumed, in ascending order of that.
	ByRate []RatedFit

	// Fitted and Probabilities hold each row's expected response, and its probability of being rightly linked.
	Fitted, Probabilities []float64

	// Warnings are what the caller should know before relying on the answer.
	Warnings []homsense.Warning

	// Elapsed is the wall time.
	Elapsed time.Duration
}

// RatedFit is the plain fit, corrected for an assumed share of wrong links.
type RatedFit struct {
	Rate         float64   `json:"rate"`
	Coefficients []float64 `json:"coefficients"`
}

const (
	// confidence is the level of the intervals, and of the tests against chance.
	confidence = 0.95

	// convergedStep is the squared length, in standard errors, of a step that ends a fit: a hundredth of one.
	convergedStep = 1e-4

	// tiny keeps a divisor off zero.
	tiny = 1e-300
)

// Solve fits the regression. Of the settings it uses only Threads, which do not change
// the answer. If ctx is done first, it returns the fit so far with the warning
// "not_converged". A large table then gets no standard errors or, if it was still being
// prepared, no fit and ctx's error. Bad input is reported as a *homsense.InputError.
//
// Solve does not modify the problem, and calls may run concurrently.
func Solve(ctx context.Context, p Problem, settings *homsense.Settings) (*Result, error) {
	began := time.Now()
	s, err := input.Settings(settings)
	if err != nil {
		return nil, err
	}
	d, err := newRecords(ctx, p, s.Threads)
	if err != nil {
		return nil, err
	}
	r, err := d.result(ctx, d.analyse(ctx))
	if err == nil {
		r.Elapsed = time.Since(began)
	}
	return r, err
}
