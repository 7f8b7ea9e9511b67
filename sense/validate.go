package sense

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/input"
)

// columns checks the problem and returns a copy of its design, column by
// column, after a column of ones if it has an intercept.
func (p Problem) columns() ([][]float64, error) {
	columns, err := input.Columns("Design", p.Design)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(p.Values, func(v float64) bool { return !precise.Finite(v) })
	if i >= 0 {
		return nil, input.NotFinite("Values", p.Values[i], i, nil)
	}
	rows := len(columns[0])
	if err := p.checkFamily(rows); err != nil {
		return nil, err
	}
	if p.Intercept {
		columns = slices.Insert(columns, 0, slices.Repeat([]float64{1}, rows))
	}
	tooFew := func(name, noun string, count int) error {
		return &homsense.InputError{
			Input: name,
			Reason: fmt.Sprintf(
				"too few %s (%d) for the unknowns (%d): any matching would fit exactly; at least %d are needed",
				noun, count, len(columns), len(columns)+1),
		}
	}
	switch {
	case len(p.Values) <= min(len(columns), rows):
		return nil, tooFew("Values", "values", len(p.Values))
	case rows <= len(columns):
		return nil, tooFew("Design", "rows", rows)
	}
	return columns, nil
}

func (p Problem) checkFamily(rows int) error {
	grouped := p.RowGroups != nil || p.ValueGroups != nil
	switch {
	case p.Maps != nil && (p.Ordered || p.Signs || grouped):
		return &homsense.InputError{Input: "Maps", Reason: "cannot be combined with Ordered, Signs or groups; put those into the maps"}
	case p.Likelihood && (p.Maps != nil || p.Ordered):
		return &homsense.InputError{Input: "Likelihood", Reason: "cannot be combined with Ordered or Maps"}
	case p.Overlap < AutoOverlap:
		return &homsense.InputError{Input: "Overlap", Reason: fmt.Sprintf("%d is not a number of pairs", p.Overlap)}
	case p.Overlap != 0 && (p.Maps != nil || p.Likelihood):
		return &homsense.InputError{Input: "Overlap", Reason: "cannot be combined with Maps or Likelihood"}
	case p.Noise < 0 || !precise.Finite(p.Noise):
		return &homsense.InputError{Input: "Noise", Reason: fmt.Sprintf("%v is not a standard deviation", p.Noise)}
	case grouped && len(p.RowGroups) != rows:
		return &homsense.InputError{Input: "RowGroups", Reason: fmt.Sprintf("has %d labels for %d rows", len(p.RowGroups), rows)}
	case grouped && len(p.ValueGroups) != len(p.Values):
		return &homsense.InputError{Input: "ValueGroups", Reason: fmt.Sprintf("has %d labels for %d values", len(p.ValueGroups), len(p.Values))}
	}
	return p.checkSideBySide(rows)
}

func (p Problem) checkSideBySide(rows int) error {
	for _, match := range p.SideBySide {
		if match[0] < 0 || match[0] >= rows || match[1] < 0 || match[1] >= len(p.Values) {
			reason := fmt.Sprintf("%v is not among the %d rows and the %d values", match, rows, len(p.Values))
			return &homsense.InputError{Input: "SideBySide", Reason: reason}
		}
	}
	return nil
}

// maxOrderedCells keeps one evaluation, which cannot be interrupted, to about a tenth of a second.
const maxOrderedCells = 100_000_000

func (m *model) checkLayout() error {
	switch {
	case m.pairs == 0:
		return &homsense.InputError{Input: "Values", Reason: "no group label is also one of the design's"}
	case m.pairs <= m.columns:
		return &homsense.InputError{
			Input:  "Values",
			Reason: fmt.Sprintf("too few values (%d) have a row in their group, for the unknowns (%d)", m.pairs, m.columns),
		}
	case m.problem.Ordered && m.bandCells() > maxOrderedCells:
		return &homsense.InputError{
			Input: "Values",
			Reason: fmt.Sprintf(
				"too many to match in order: the number kept times the number lost may be at most %d; split the series into groups",
				maxOrderedCells),
		}
	}
	return nil
}

// dependenceError names dependent columns, given by their place among the coefficients.
func (p Problem) dependenceError(dependents []int) error {
	slices.Sort(dependents)
	withIntercept := p.Intercept && dependents[0] == 0
	e := &homsense.InputError{Input: "Design"}
	for _, j := range dependents {
		if p.Intercept {
			j--
		}
		if j >= 0 {
			e.Columns = append(e.Columns, j)
		}
	}
	switch {
	case len(dependents) == 1:
		e.Reason = "all zeros; drop it"
	case withIntercept && len(e.Columns) == 1:
		e.Reason = "constant, so linearly dependent on the intercept; drop one of the two"
	case withIntercept:
		e.Reason = "linearly dependent, together with the intercept; drop one of them"
	default:
		e.Reason = "linearly dependent; drop one of them"
	}
	return e
}

// row writes row i of the design to dst, after a 1 if there is an intercept.
func (p Problem) row(dst []float64, i int) {
	if p.Intercept {
		dst[0] = 1
		dst = dst[1:]
	}
	mat.Row(dst, i, p.Design)
}
