package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/theory"
)

// Check asks whether the coefficients can be recovered at all: for a generic design of some size, or for the one in a file.
type Check struct {
	Unknowns, Rows *int // of a generic design

	Design string // a file
	Layout
	Model

	Values *int // how many of the rows are measured; by default all
	Signs  bool

	Responses *int // how many columns of values moved together

	TimeLimit *time.Duration // none if it is nil or zero
}

// Files implements Request.
func (r Check) Files() Files { return Files{Inputs: nonEmpty(r.Maps, r.Design)} }

func (r Check) givenLimit() *time.Duration { return r.TimeLimit }

func (r Check) validate(Environment) error {
	design := option{name: "design", given: r.Design != ""}
	maps := option{name: "maps", given: r.Maps != ""}
	unknowns := option{name: "unknowns", given: r.Unknowns != nil}
	rows := option{name: "rows", given: r.Rows != nil}
	err := cmp.Or(
		design.excludes("the design gives its own size", unknowns, rows),
		unknowns.excludes("that describes a design of your own",
			option{name: "intercept", given: r.Intercept}, option{name: "columns", given: r.Columns != nil}),
		maps.excludes("the maps replace the shuffles, and give their own size",
			rows, option{name: "values", given: r.Values != nil}, option{name: "signs", given: r.Signs}),
		atLeastOne("unknowns", r.Unknowns),
		atLeastOne("rows", r.Rows),
		atLeastOne("values", r.Values),
		atLeastOne("responses", r.Responses),
		option{name: "responses", given: r.Responses != nil}.excludes("solve does not combine them either",
			maps, option{name: "signs", given: r.Signs}),
		validateTimeLimit(r.TimeLimit))
	if err != nil {
		return err
	}
	generic := unknowns.given && (rows.given || maps.given)
	if !design.given && !generic {
		return errors.New("check needs --design, or else --unknowns with --rows or --maps")
	}
	return nil
}

func atLeastOne(name string, size *int) error {
	if size != nil && *size < 1 {
		return fmt.Errorf("--%s must be at least 1, not %d", name, *size)
	}
	return nil
}

// checkedPerSecond is in the units of whiten.Work, as measured on one core for designs of numbers with a few digits.
const checkedPerSecond = 5e5

func (r Check) run(ctx context.Context, env Environment) (Answer, error) {
	in, err := await(env, readingInput, func() (checkInput, error) { return r.pose(env) })
	if err != nil {
		return nil, err
	}
	a := &CheckAnswer{Warnings: []homsense.Warning{}}
	var fileRows []int
	for _, design := range in.sources {
		fileRows = design.numbers.Rows
		a.Names = r.names(design)
		a.Columns = []UsedColumns{design.used()}
		a.Warnings = listed(slices.Concat(design.numbers.Warnings, r.ignored(design)))
		rows, columns := design.numbers.Dims()
		env = env.expecting(fmt.Sprintf("checking a design of %d × %d exactly", rows, columns), whiten.Work(rows, columns)/checkedPerSecond)
	}
	ctx, cancel := env.limit.bound(ctx, 0)
	defer cancel()
	const doing = "checking"
	result, err := await(env, doing, func() (*theory.Result, error) { return theory.Check(ctx, in.Problem) })
	if err != nil {
		return nil, r.inUsersTerms(env.limit.explain(err, doing), in.sources...)
	}
	a.fill(in.Problem, result, fileRows)
	return a, nil
}

// A checkInput is a request as a problem.
type checkInput struct {
	theory.Problem
	sources []*source // the design, if there is one
}

func (r Check) pose(env Environment) (in checkInput, err error) {
	files, err := newReader(r.Files(), r.Layout, env)
	if err != nil {
		return in, err
	}
	in.Problem = theory.Problem{Unknowns: valueOr(r.Unknowns, 0), Rows: valueOr(r.Rows, 0), Values: valueOr(r.Values, 0), Signs: r.Signs}
	in.Responses = valueOr(r.Responses, 0)
	if r.Design != "" {
		t, err := files.table(r.Design)
		if err != nil {
			return in, err
		}
		design, err := r.readDesign(t, nil, nil)
		if err != nil {
			return in, err
		}
		in.sources = []*source{design}
		in.Design = design.numbers.Dense
		in.Intercept = r.Intercept
	}
	in.Maps, err = r.readMaps(files, in.sources...)
	return in, err
}
