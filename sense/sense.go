// Package sense fits a linear model to values whose order was lost, and proves
// that no matching of values to rows fits better.
//
// Given a design A with m rows and k values y, it minimises ‖y − S·A·x‖² over
// the coefficients x and the matchings S. With k = m every value belongs to some
// row; with k < m some rows have no value; with k > m some values are spurious.
// With Problem.Overlap, S leaves out some of both. With Problem.Responses, y and x have several columns.
// The cost of the proof grows exponentially with the number of columns.
package sense

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/solver/pipeline"
	"github.com/homsense/homsense/internal/solver/published"
	"github.com/homsense/homsense/internal/solver/search"
)

// Problem is a design and its shuffled measurements.
type Problem struct {
	// Design has a row for each possible measurement and a column for each coefficient.
	Design mat.Matrix

	// Values are the measurements, in any order. Both they and the rows must
	// outnumber the coefficients.
	Values []float64

	// Responses, if not nil, replace Values by several columns whose rows were shuffled whole, so that one matching
	// serves them all. With more than one they exclude Ordered, Signs, Overlap, Maps, Likelihood, Noise and the published
	// methods. A proof is attempted only for small problems, and the status is otherwise Heuristic.
	Responses mat.Matrix

	// Weights multiply each of several responses' sum of squares in the objective. Nil means 1 over each one's variance,
	// so that units do not matter; or weights that even out their noise, if those give a far better matching.
	Weights []float64

	// Intercept adds a constant term, as the first coefficient.
	Intercept bool

	// Ordered says that the values kept the order of the rows, although some were lost.
	Ordered bool

	// Signs says that the values' signs were lost too. The answer is then known
	// only up to sign, and its largest coefficient is reported as positive.
	Signs bool

	// RowGroups and ValueGroups, if not nil, label each row and each value. A value
	// is then matched only to a row with its own label.
	RowGroups, ValueGroups []string

	// SideBySide, if not nil, pairs each row with the value that it may never have been parted from. Nil pairs them
	// in order, group by group. Where many such pairs are right, far more unknowns can be found. They restrict no matching.
	SideBySide []homsense.Match

	// Overlap, if positive, is the number of pairs to match, so that values and rows can both be
	// left out. AutoOverlap chooses it, from over half of the most that are possible up to all
	// of them. Zero means the most. It excludes Maps, Likelihood and the published methods.
	Overlap int

	// Exhaustive lets the proof for AutoOverlap run until it or the context is done. Otherwise
	// that gets under a second's work, and the status is often Stopped. It also keeps
	// Settings.StopEarly from giving up a proof at once, because of its size alone.
	Exhaustive bool

	// Maps, if not nil, replace the matchings: the values are one of these matrices
	// times Design·x. Each has a row for each value and a column for each row of the
	// design. They exclude Ordered, Signs and groups.
	Maps []mat.Matrix

	// Likelihood asks for the answer with the greatest likelihood summed over all
	// matchings, among the least-squares optimum and its rivals. It is more accurate
	// when the noise nears the spacing of the values. It excludes Ordered and Maps.
	Likelihood bool

	// Noise is the standard deviation of the values' noise; zero means to estimate it.
	Noise float64
}

// AutoOverlap is the Problem.Overlap that leaves out the values that fit no row.
const AutoOverlap = -1

// Result is the best fit found, and what is proved about it.
type Result struct {
	homsense.Certificate

	// Coefficients are in column order, after the intercept if there is one.
	Coefficients []float64

	// Matches pair a row of the design with the index of a value, in order of
	// row. There are as many as there are rows or values, whichever is fewer, in
	// each group, or as Problem.Overlap says. It is nil with Problem.Maps.
	Matches []homsense.Match

	// Signs hold, with Problem.Signs, 1 or -1 for each match: its value is about
	// that times its row's prediction.
	Signs []int

	// Map is, with Problem.Maps, the index of the map that fits best.
	Map int

	// Residuals hold, for each match, the value less the fitted value; with
	// Problem.Maps, for each value.
	Residuals []float64

	// Uncertain marks each match that another could replace at little cost.
	Uncertain []bool

	// Noise is Problem.Noise, or its estimate. StandardErrors are the coefficients'
	// for that noise. Both allow for the matching's having been fitted too, unless
	// GivenMatching is set, but not for a distinct answer's being the right one: see Verdict.
	// The errors are nil if the matched rows do not determine the coefficients. A published
	// method gives none of these three.
	Noise          float64
	StandardErrors []float64

	// GivenMatching says that Noise and StandardErrors take the matching as known, and so are too small
	// once the noise nears the spacing of the values. It is set if the assessment was skipped or ran
	// out of time, with several responses, and with Problem.Maps, where it is the map that is taken as known.
	GivenMatching bool

	// Alternatives are distinct answers that fit nearly as well, best first.
	Alternatives []Alternative

	// Responses has a fit for each of Problem.Responses. Coefficients, Residuals, Noise and StandardErrors are then the first one's.
	Responses []Response
}

// Response is the fit of one of several responses. Its fields are as in Result.
type Response struct {
	Coefficients   []float64
	StandardErrors []float64
	Residuals      []float64
	Noise          float64

	// Weight is what multiplies its sum of squares in the objective. It is 1 for a lone response.
	Weight float64
}

// Alternative is another local minimum. With several responses it has one's coefficients after another's.
type Alternative struct {
	Objective    float64   `json:"objective"`
	Coefficients []float64 `json:"coefficients"`
}

// Solve returns the least-squares fit over all matchings. If ctx is done before
// the proof is, it returns the best fit so far with the status Stopped and no
// error. Only if a large design is still being prepared then is there no fit, and
// ctx's error is returned. Bad input is reported as a *homsense.InputError.
//
// Settings.Method may name a published method in place of the search: algorithm-a,
// algorithm-b, abid18, elhami17, haghighatshoar18, slawski19 or tsakiris18.
//
// Solve does not modify the problem, and calls may run concurrently.
func Solve(ctx context.Context, p Problem, settings *homsense.Settings) (*Result, error) {
	return SolveOn(ctx, p, settings, search.Run)
}

// SolveOn is Solve with the proof run by the given engine. It is how the command shares a proof among
// workers. The engine's type is internal, so this function is no part of the library's promise.
func SolveOn(ctx context.Context, p Problem, settings *homsense.Settings, engine search.Engine) (*Result, error) {
	return solve(ctx, p, settings, kernel.Best(), engine)
}

func solve(ctx context.Context, p Problem, settings *homsense.Settings, kernels *kernel.Set, engine search.Engine) (*Result, error) {
	return pipeline.Run(ctx, settings, engine, func(s homsense.Settings) (pipeline.Steps[Result], error) {
		if err := published.Check(s, published.RegressionMethods()); err != nil {
			return nil, err
		}
		return prepare(ctx, p, s, kernels)
	})
}

// prepare picks the steps that suit a problem.
func prepare(ctx context.Context, p Problem, s homsense.Settings, kernels *kernel.Set) (pipeline.Steps[Result], error) {
	switch {
	case p.Responses != nil:
		return prepareResponses(ctx, p, s, kernels)
	case p.Weights != nil:
		return nil, &homsense.InputError{Input: "Weights", Reason: "are for Responses, and there are none"}
	case s.Method != homsense.Auto:
		return prepareMethod(ctx, p, s)
	case p.Maps != nil:
		return prepareMaps(ctx, p, s)
	}
	return prepareSearch(ctx, p, s, kernels)
}
