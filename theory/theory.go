// Package theory says whether coefficients can be recovered at all from exact
// measurements S·A·x, when the map S is not known.
//
// For a generic design A it applies the theorems of Tsakiris and Peng's
// "Homomorphic Sensing". For a given design it decides in exact arithmetic, and
// shows two inputs that look alike when there are any. Nothing here allows for noise.
package theory

import (
	"context"
	"fmt"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
)

// Problem is a design, or the size of a generic one, and the maps that may act on it.
//
// An entry of a matrix stands for the shortest decimal that rounds to it, so 0.1
// is a tenth. Use Fractions for other exact entries.
type Problem struct {
	// Design has a row for each possible measurement and a column for each
	// coefficient. If it is nil, the question is about a generic design.
	Design mat.Matrix

	// Intercept adds a constant term to Design, as the first coefficient.
	Intercept bool

	// Unknowns and Rows are the size of a generic design. Maps imply the rows.
	Unknowns, Rows int

	// Values is how many of the rows are measured, in any order; zero means all.
	Values int

	// Responses is how many columns of values move together; zero means one. More exclude Signs and Maps.
	Responses int

	// Signs says that the values' signs are lost too.
	Signs bool

	// Maps, if not nil, replace the shuffles. They have one shape, with a column
	// for each row of the design, and exclude Values and Signs.
	Maps []mat.Matrix
}

// Verdict says whether the coefficients can be recovered.
type Verdict string

const (
	// Unique means that no other coefficients give the same measurements.
	Unique Verdict = "unique"

	// UniqueUpToSign means that only the negated coefficients do. It is given with Problem.Signs.
	UniqueUpToSign Verdict = "unique_up_to_sign"

	// NotUnique means that others do.
	NotUnique Verdict = "not_unique"

	// Unknown means that nothing here decides it.
	Unknown Verdict = "unknown"
)

// Conclusion is a verdict and its grounds.
type Conclusion struct {
	Verdict Verdict

	// Reason names the result that was applied, in a sentence.
	Reason string

	// MaxUnknowns is the most for which the paper guarantees recovery under these
	// maps, and MinValues the fewest values for these unknowns. Both are 0 with a
	// Design, and MinValues with Maps.
	MaxUnknowns, MinValues int
}

// Result is what is known about a problem.
type Result struct {
	// AllPoints is about every choice of coefficients. GenericPoint is about
	// almost every one, such as one drawn at random.
	AllPoints, GenericPoint Conclusion

	// Ranks and Pairs describe the Maps, for a generic design.
	Ranks []int
	Pairs []Pair

	// Witness is not nil when a Design is found NotUnique.
	Witness *Witness
}

// Pair describes the solutions of ρ·T₁·w = λ·T₂·w over the complex numbers, where
// T₁ and T₂ are two of the maps, and ρ projects orthogonally onto T₂'s image.
type Pair struct {
	// First and Second are the indices of T₁ and T₂.
	First  int `json:"first"`
	Second int `json:"second"`

	// Codim is the codimension of Theorem 1's quasi-variety U: the solutions with
	// λ neither 0 nor 1, and T₂·w not zero. If U is empty it is the length of w.
	Codim int `json:"codim"`

	// EigenspaceOne is the dimension of the solutions for λ = 1, and
	// EigenspaceOther the largest for a λ that is neither 0 nor 1.
	EigenspaceOne   int `json:"eigenspace_one"`
	EigenspaceOther int `json:"eigenspace_other"`
}

// Witness is two different inputs that give the same measurements. It has been
// verified by substitution.
type Witness struct {
	First, Second Input
	Values        []*big.Rat
}

// Input is coefficients, and the map that they are measured through.
type Input struct {
	Coefficients []*big.Rat

	// Map is an index into Problem.Maps, if there are any.
	Map int

	// Rows otherwise give the design's row for each value; and Signs, with
	// Problem.Signs, 1 or -1 for each.
	Rows, Signs []int
}

// Check decides what it can. Bad input, or a problem past the limits on size, is
// reported as a *homsense.InputError. If ctx is done first, its error is returned.
//
// Check does not modify the problem, and calls may run concurrently.
func Check(ctx context.Context, p Problem) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	var r *Result
	var err error
	switch {
	case p.Design != nil:
		r, err = checkDesign(ctx, p)
	case p.Maps != nil:
		r, err = checkMaps(ctx, p)
	default:
		r = checkSizes(p)
	}
	if err != nil {
		return nil, err
	}
	if r.GenericPoint.Verdict == NotUnique && r.AllPoints.Verdict == Unknown {
		r.AllPoints.decide(NotUnique, r.GenericPoint.Reason)
	}
	if r.GenericPoint.Verdict == Unknown && r.AllPoints.Verdict == p.unique() {
		r.GenericPoint.decide(p.unique(), "What holds for all coefficients holds for generic ones.")
	}
	if p.Responses > 1 {
		r.AllPoints.Reason += sameForResponses
		r.GenericPoint.Reason += sameForResponses
	}
	return r, nil
}

// sameForResponses is why their number changes no verdict. docs/check.md has the argument.
const sameForResponses = " Several responses change nothing here: exact data determine them all just when they determine one."

func (c *Conclusion) decide(v Verdict, reason string) {
	c.Verdict = v
	c.Reason = reason
}

// unique returns the best verdict that the problem allows.
func (p Problem) unique() Verdict {
	if p.Signs {
		return UniqueUpToSign
	}
	return Unique
}

// maxSize keeps sums and doubles of sizes from overflowing.
const maxSize = 1 << 29

func (p Problem) validate() error {
	refuse := func(input, reason string) error { return &homsense.InputError{Input: input, Reason: reason} }
	switch {
	case p.Responses < 0:
		return refuse("Responses", "cannot be negative")
	case p.Responses > 1 && (p.Signs || p.Maps != nil):
		return refuse("Responses", "cannot be several with Signs or Maps")
	case p.Design == nil && (p.Unknowns < 1 || p.Unknowns > maxSize):
		return refuse("Unknowns", fmt.Sprintf("must be from 1 to %d", maxSize))
	case p.Design == nil && p.Maps == nil && p.Rows < 1:
		return refuse("Rows", "must be at least 1")
	case p.Design == nil && p.Intercept:
		return refuse("Intercept", "needs a design, since one with a constant column is not generic")
	case p.Design != nil && p.Unknowns != 0:
		return refuse("Unknowns", "cannot be combined with a design, whose columns are the unknowns")
	case (p.Design != nil || p.Maps != nil) && p.Rows != 0:
		return refuse("Rows", "cannot be combined with a design or maps, which imply the rows")
	case p.Values < 0:
		return refuse("Values", "cannot be negative")
	case p.Maps != nil && (p.Values != 0 || p.Signs):
		return refuse("Maps", "cannot be combined with a number of values or lost signs; put those into the maps")
	case p.Maps != nil && len(p.Maps) == 0:
		return refuse("Maps", "is empty")
	}
	return nil
}
