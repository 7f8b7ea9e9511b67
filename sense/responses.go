package sense

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/input"
	"github.com/homsense/homsense/internal/solver/joint"
	"github.com/homsense/homsense/internal/solver/search"
)

// narrowestScale is the least size of one weighted response beside the largest.
const narrowestScale = 1e-30

// constantScale is given to a response that needs no search, and makes its axes short.
const constantScale = 1e-6

// A jointModel is a problem with several responses, in the search's coordinates.
type jointModel struct {
	// each has a model for every response. All have the first one's design, and its order of values.
	each []*model

	// A response's residual counts times its root, the square root of its weight. In joint it is the model's times its scale.
	roots, scales []float64
	unit          float64 // takes a norm of joint's residuals to that of the weighted ones
	joint         *joint.Problem
}

// responseColumns checks what only a problem with Responses can get wrong, and returns a copy of them.
func (p Problem) responseColumns(s homsense.Settings) ([][]float64, error) {
	if p.Values != nil {
		return nil, &homsense.InputError{Input: "Responses", Reason: "replace Values, so only one of the two can be given"}
	}
	columns, err := input.Columns("Responses", p.Responses)
	if err != nil {
		return nil, err
	}
	unfit := slices.IndexFunc(p.Weights, func(w float64) bool { return !(w > 0) || !precise.Finite(w) })
	switch {
	case p.Weights != nil && len(p.Weights) != len(columns):
		reason := fmt.Sprintf("must be one for each of the %d responses, and not %d", len(columns), len(p.Weights))
		return nil, &homsense.InputError{Input: "Weights", Reason: reason}
	case unfit >= 0:
		return nil, &homsense.InputError{Input: "Weights", Reason: fmt.Sprintf("must be positive numbers, not %v", p.Weights[unfit])}
	case len(columns) == 1:
		return columns, nil
	case s.Method != homsense.Auto:
		return nil, &homsense.InputError{Input: "Method", Reason: s.Method + " fits one response only"}
	case p.Ordered || p.Signs || p.Overlap != 0 || p.Maps != nil || p.Likelihood || p.Noise != 0:
		reason := "cannot be several with Ordered, Signs, Overlap, Maps, Likelihood or Noise"
		return nil, &homsense.InputError{Input: "Responses", Reason: reason}
	}
	return columns, nil
}

// withValues returns the problem with one response as its Values.
func (p Problem) withValues(values []float64) Problem {
	p.Values = values
	p.Responses = nil
	p.Weights = nil
	return p
}

// aboutResponses renames a complaint about the values.
func aboutResponses(err error) error {
	if e, ok := errors.AsType[*homsense.InputError](err); ok && e.Input == "Values" {
		renamed := *e
		renamed.Input = "Responses"
		return &renamed
	}
	return err
}

func newJointModel(ctx context.Context, p Problem, columns [][]float64, kernels *kernel.Set) (*jointModel, error) {
	first, err := newModelWithin(ctx, p.withValues(columns[0]), kernels)
	if err != nil {
		return nil, err
	}
	m := &jointModel{}
	var roots []float64
	for j, column := range columns {
		own := *first
		own.problem.Values = column
		if err := own.scaleValues(); err != nil {
			return nil, err
		}
		m.each = append(m.each, &own)
		root := own.inverseSpread()
		if p.Weights != nil {
			root = math.Sqrt(p.Weights[j])
		}
		roots = append(roots, root)
	}
	return m, m.setRoots(roots)
}

// inverseSpread returns 1 over the values' standard deviation, or over their size if they are all the same.
func (m *model) inverseSpread() float64 {
	if floats.Min(m.values) == floats.Max(m.values) {
		return 1 / m.userUnits(1)
	}
	return 1 / m.userUnits(stat.StdDev(m.values, nil))
}

// setRoots weights the responses, and poses the joint problem.
func (m *jointModel) setRoots(roots []float64) error {
	first := m.each[0]
	m.roots = roots
	m.scales = make([]float64, len(roots))
	for j, own := range m.each {
		if floats.Norm(own.values, 1) > 0 { // or else a constant fits them, under any matching and at any scale
			m.scales[j] = own.userUnits(roots[j])
		}
		weight := roots[j] * roots[j]
		if weight == 0 || !precise.Finite(weight) {
			return errOutOfRange
		}
	}
	m.unit = cmp.Or(floats.Max(m.scales), 1)
	for j, own := range m.each {
		m.scales[j] /= m.unit
		if floats.Norm(own.values, 1) == 0 {
			m.scales[j] = constantScale
		}
	}
	if !(floats.Min(m.scales) >= narrowestScale) {
		return &homsense.InputError{Input: "Weights", Reason: "leave one response over 1e30 times the size of another"}
	}
	_, unknowns := first.basis.U.Dims()
	m.joint = &joint.Problem{
		Design:     first.design,
		Values:     mat.NewDense(len(first.values), len(m.each), nil),
		Unknowns:   unknowns,
		Drift:      first.drift,
		SideBySide: first.sideBySide(first.problem, len(first.problem.Values)),
	}
	for j, own := range m.each {
		m.joint.Values.SetCol(j, floats.ScaleTo(make([]float64, len(own.values)), m.scales[j], own.values))
		m.joint.Steps = append(m.joint.Steps, m.scales[j]*own.searchUnits(latticeStep(gather(own.problem.Values, own.valueOf))))
	}
	for _, b := range first.blocks {
		rows := joint.Span{Start: b.rows.start, End: b.rows.end}
		m.joint.Blocks = append(m.joint.Blocks, joint.Block{Rows: rows, Values: joint.Span{Start: b.values.start, End: b.values.end}})
	}
	return nil
}

// part returns one response's coefficients in a joint point.
func (m *jointModel) part(z []float64, j int) []float64 {
	return z[j*m.each[0].columns:][:m.each[0].columns]
}

// limits bounds each response's coefficients, as its own search would. A fit for all is a fit for each.
func (m *jointModel) limits(gain float64) (limits []joint.Limit) {
	for j, own := range m.each {
		b := own.newBall(own.radius(gain))
		if own.matchesAllRows() {
			b = own.rearrangementBall()
		}
		limit := joint.Limit{Radius: m.scales[j] * b.radius * precise.Inflate}
		for l, centre := range b.box.Centres[0] {
			limit.Low = append(limit.Low, max(m.scales[j]*(centre-b.box.Half[l]), -limit.Radius))
			limit.High = append(limit.High, min(m.scales[j]*(centre+b.box.Half[l]), limit.Radius))
		}
		limits = append(limits, limit)
	}
	return limits
}

// alone is joint.Options.Alone. It adds its evaluations to the count.
func (m *jointModel) alone(s homsense.Settings, evaluations *int64) func(context.Context, int, time.Duration) ([]float64, []int32) {
	first := m.each[0]
	return func(ctx context.Context, j int, work time.Duration) (z []float64, matching []int32) {
		own := *m.each[j]
		own.values = slices.Clone(own.values)
		own.valueOf = slices.Clone(own.valueOf)
		own.takeValues()
		if own.vectors != nil {
			own.vectors = own.vectors.withValues(own.values)
		}
		f := newFitter(&own)
		start, _ := f.guess(ctx)
		outcome := own.searchBriefly(ctx, start, s, work)
		*evaluations += outcome.Evaluations

		f.match(outcome.Best.Point)
		places := placesOf(first.valueOf, len(first.problem.Values))
		matching = slices.Repeat([]int32{-1}, len(first.values))
		for _, p := range f.matching {
			matching[places[own.valueOf[p.value]]] = p.row
		}
		return floats.ScaleTo(make([]float64, own.columns), m.scales[j], outcome.Best.Point), matching
	}
}

// mirrorImage is each response's: see model.mirrorImage.
func (m *jointModel) mirrorImage(c search.Candidate) (z []float64) {
	for j, own := range m.each {
		z = append(z, own.mirrorImage(m.part(c.Point, j))...)
	}
	return z
}
