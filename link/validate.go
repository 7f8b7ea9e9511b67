package link

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/input"
)

func notFinite(x float64) bool { return !precise.Finite(x) }

// spareRows are needed beyond one for each predictor: for the intercept, the noise, the rate, and a degree of freedom.
const spareRows = 4

func (p Problem) check(rows, columns int) error {
	if rows == 0 || columns == 0 {
		return &homsense.InputError{Input: "Design", Reason: "is empty"}
	}
	length := func(name string, count int, given bool) error {
		if !given || count == rows {
			return nil
		}
		return &homsense.InputError{Input: name, Reason: fmt.Sprintf("has %d entries for %d rows", count, rows)}
	}
	rateRows, _ := input.Dims(p.RateColumns)
	err := cmp.Or(
		length("Response", len(p.Response), true),
		length("Groups", len(p.Groups), p.Groups != nil),
		length("Trusted", len(p.Trusted), p.Trusted != nil),
		length("Probabilities", len(p.Probabilities), p.Probabilities != nil),
		length("Candidates", len(p.Candidates), p.Candidates != nil),
		length("RateColumns", rateRows, p.RateColumns != nil),
		p.checkResponse(),
		p.checkKnowledge())
	if err == nil && rows < columns+spareRows {
		reason := fmt.Sprintf("too few rows (%d) for the predictors (%d): at least %d are needed", rows, columns, columns+spareRows)
		return &homsense.InputError{Input: "Design", Reason: reason}
	}
	return err
}

func (p Problem) checkResponse() error {
	i := slices.IndexFunc(p.Response, notFinite)
	if i >= 0 {
		return input.NotFinite("Response", p.Response[i], i, nil)
	}
	var unfit func(float64) bool
	var wanted string
	switch p.Family {
	case "", Gaussian:
		return nil
	case Binomial:
		unfit = func(y float64) bool { return y != 0 && y != 1 }
		wanted = "0 or 1"
	case Poisson:
		unfit = func(y float64) bool { return !isCount(y) }
		wanted = "a count"
	case Gamma:
		unfit = func(y float64) bool { return y <= 0 }
		wanted = "positive"
	default:
		return &homsense.InputError{Input: "Family", Reason: fmt.Sprintf("must be gaussian, binomial, poisson or gamma, not %q", p.Family)}
	}
	i = slices.IndexFunc(p.Response, unfit)
	if i < 0 {
		return nil
	}
	reason := fmt.Sprintf("%v is not %s, as the %s family needs", p.Response[i], wanted, p.Family)
	return &homsense.InputError{Input: "Response", Rows: []int{i}, Reason: reason}
}

func isCount(y float64) bool { return y >= 0 && y == math.Trunc(y) && y <= 1<<53 }

// checkKnowledge is about what the linker knows.
func (p Problem) checkKnowledge() error {
	i := slices.IndexFunc(p.Probabilities, func(x float64) bool { return !(x >= 0 && x <= 1) })
	switch {
	case i >= 0:
		reason := fmt.Sprintf("%v is not a probability from 0 to 1", p.Probabilities[i])
		return &homsense.InputError{Input: "Probabilities", Rows: []int{i}, Reason: reason}
	case p.Rate != nil && !(*p.Rate >= 0 && *p.Rate < 1):
		return &homsense.InputError{Input: "Rate", Reason: fmt.Sprintf("must be from 0 to less than 1, not %v", *p.Rate)}
	case p.RateColumns != nil && p.Candidates != nil:
		return &homsense.InputError{Input: "RateColumns", Reason: "cannot be combined with Candidates"}
	}
	return nil
}
