package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/published"
	"github.com/homsense/homsense/sense"
)

// Solve asks for a linear model of values that lost their order.
type Solve struct {
	Design, Values string // files

	Layout
	Model
	Value string // the column of Values, if it has several
	Group string // a column of labels in both files

	// Responses are several columns of Values that moved together, or just AllResponses. Weights has one for each.
	Responses []string
	Weights   []float64

	Ordered, Signs bool
	Overlap        Overlap
	Estimate       Estimate
	Noise          *float64

	Search
	Matches, Report string // files to write
}

// AllResponses stands for every column of numbers in the values.
const AllResponses = "all"

// Estimate says what Solve looks for.
type Estimate string

// The least-squares optimum, and the likeliest answer over all matchings.
const (
	Optimum    Estimate = "optimum"
	Likelihood Estimate = "likelihood"
)

// Files implements Request.
func (r Solve) Files() Files {
	return Files{Inputs: append([]string{r.Design, r.Values}, nonEmpty(r.Maps)...), Matches: r.Matches, Report: r.Report}
}

func (r Solve) validate(env Environment) error {
	err := cmp.Or(oneStandardInput(r.Design, r.Values, "DESIGN and VALUES"), r.validateSearch(env, published.RegressionMethods()))
	switch {
	case err != nil:
		return err
	case r.Estimate != Optimum && r.Estimate != Likelihood:
		return fmt.Errorf("--estimate must be optimum or likelihood, not %q", r.Estimate)
	case r.Estimate == Likelihood && (r.Ordered || r.Maps != "" || r.isPublished()):
		return errors.New("--estimate likelihood cannot be combined with --ordered, --maps or --method")
	case r.Overlap.given() && !r.Overlap.IsValid():
		return errors.New("--overlap must be a number of pairs from 2, a percentage, or auto")
	case r.Overlap.given() && (r.Estimate == Likelihood || r.isPublished()):
		return errors.New("--overlap cannot be combined with --estimate likelihood or --method, which match all that they can")
	case r.Noise != nil && !isPositive(*r.Noise):
		return fmt.Errorf("--noise must be a positive number, not %v", *r.Noise)
	}
	maps := option{name: "maps", given: r.Maps != ""}
	return cmp.Or(
		r.validateResponses(),
		maps.excludes("the maps replace the matchings, so put that into them",
			option{name: "ordered", given: r.Ordered},
			option{name: "signs", given: r.Signs},
			option{name: "group", given: r.Group != ""},
			option{name: "overlap", given: r.Overlap.given()}),
		maps.excludes("a map need not match values to rows", option{name: "matches", given: r.Matches != ""}))
}

func (r Solve) validateResponses() error {
	if r.Responses == nil && r.Weights != nil {
		return errors.New("--weights needs --responses, whose columns it weights")
	}
	responses := option{name: "responses", given: r.Responses != nil}
	return cmp.Or(
		responses.excludes("both name the columns of VALUES", option{name: "value", given: r.Value != ""}),
		responses.excludes("that is for one column of values",
			option{name: "ordered", given: r.Ordered},
			option{name: "signs", given: r.Signs},
			option{name: "overlap", given: r.Overlap.given()},
			option{name: "maps", given: r.Maps != ""},
			option{name: "estimate likelihood", given: r.Estimate == Likelihood},
			option{name: "noise", given: r.Noise != nil},
			option{name: "method", given: r.isPublished()}))
}

var outOfReach = homsense.Warning{Code: "out_of_reach", Message: "with so many unknowns and rows a proof is far out of reach; " +
	"if only some rows are mismatched, or the values moved within small groups, use 'homsense link'"}

// preparedPerSecond is in the units of whiten.Work, as measured on one core.
const preparedPerSecond = 2e8

func (r Solve) run(ctx context.Context, env Environment) (Answer, error) {
	in, err := await(env, readingInput, func() (solveInput, error) { return r.pose(env) })
	if err != nil {
		return nil, err
	}
	problem := in.Problem
	sources := in.sources
	rows, columns := problem.Design.Dims()
	step := fmt.Sprintf("preparing a design of %d × %d for the search", rows, columns)
	env = env.expecting(step, whiten.Work(rows, columns)/preparedPerSecond)
	far := !r.isPublished() && env.Share == nil && problem.OutOfReach()
	if far {
		env.Tell(outOfReach.Message)
	}
	o := runSearch(ctx, sense.SolveOn, problem, r.Search, env, r.Report != "")
	if o.err != nil {
		return nil, r.inUsersTerms(env.limit.explain(o.err, "preparing the design"), sources[:]...)
	}
	if o.result == nil {
		return nil, o.cutOff
	}
	if far && o.result.Status == homsense.Stopped {
		o.result.Warnings = append(o.result.Warnings, outOfReach)
	}
	a := r.answer(problem, o, sources)
	unwritten := errors.Join(matchesTable(sources, a.Matches, a.computed()).Write(r.Matches), env.writeReport(r.Report, a))
	return a, cmp.Or(unwritten, o.cutOff)
}

// A solveInput is two tables as a problem.
type solveInput struct {
	sense.Problem
	sources sourcePair
}

// pose reads the files as a problem.
func (r Solve) pose(env Environment) (solveInput, error) {
	in, err := newReader(r.Files(), r.Layout, env)
	if err != nil {
		return solveInput{}, err
	}
	design, values, err := r.read(in)
	if err != nil {
		return solveInput{}, err
	}
	problem := sense.Problem{
		Design:      design.numbers.Dense,
		Values:      values.numbers.RawMatrix().Data,
		Intercept:   r.Intercept,
		Ordered:     r.Ordered,
		Signs:       r.Signs,
		RowGroups:   design.groups(),
		ValueGroups: values.groups(),
		SideBySide:  sourcePair{design, values}.sideBySide(),
		Likelihood:  r.Estimate == Likelihood,
		Noise:       valueOr(r.Noise, 0),
		Overlap:     r.Overlap.of(min(design.rows(), values.rows())),
		Exhaustive:  r.exhaustive(env),
	}
	if r.Responses != nil {
		problem.Values = nil
		problem.Responses = values.numbers.Dense
		problem.Weights = r.Weights
	}
	problem.Maps, err = r.readMaps(in, design, values)
	sources := sourcePair{design, values}
	return solveInput{Problem: problem, sources: sources}, cmp.Or(err, checkMatches(r.Matches, sources, problem.Overlap, 0))
}

func (r Solve) read(in reader) (design, values *source, err error) {
	designTable, err := in.table(r.Design)
	if err != nil {
		return nil, nil, err
	}
	valuesTable := designTable
	if r.Values != r.Design {
		if valuesTable, err = in.table(r.Values); err != nil {
			return nil, nil, err
		}
		valuesTable = valuesTable.Upright()
	}
	rowLabel, rowErr := optionalColumn(designTable, r.Group)
	valueLabel, valueErr := optionalColumn(valuesTable, r.Group)
	if err := cmp.Or(rowErr, valueErr); err != nil {
		return nil, nil, fmt.Errorf("--group needs its column in both files: %w", err)
	}
	value, err := r.valueColumns(valuesTable, valuesTable == designTable, valueLabel)
	if err != nil {
		return nil, nil, err
	}
	taken := slices.Clone(rowLabel)
	if valuesTable == designTable {
		taken = append(taken, value...)
	}
	if design, err = r.readDesign(designTable, rowLabel, taken); err != nil {
		return nil, nil, err
	}
	values, err = newLabelledSource("values", valuesTable, valueLabel, value)
	return design, values, err
}

// valueColumns returns the columns of values. shared says that their table holds the design too.
func (r Solve) valueColumns(t *table.Table, shared bool, label []int) ([]int, error) {
	switch {
	case r.Responses == nil:
		columns, err := oneColumn(t, r.Value, "--value", label...)
		if err != nil && r.Value == "" && len(without(t.Numeric(), label...)) > 1 {
			err = fmt.Errorf("%w; if several moved together, name them with --responses", err)
		}
		return columns, err
	case !slices.Equal(r.Responses, []string{AllResponses}):
		return selectOnce(t, "--responses", r.Responses)
	case !shared:
		return without(t.Numeric(), label...), nil
	case len(r.Columns) == 0:
		return nil, errors.New("with DESIGN and VALUES in one file, --responses all needs --columns to say which are the design's")
	}
	design, err := t.Select(r.Columns...)
	return without(t.Numeric(), append(design, label...)...), err
}
