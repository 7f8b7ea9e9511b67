package published

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/subset"
)

const (
	// elhamiExact is the share of the values' size within which a fit counts as exact.
	elhamiExact = 1e-6

	// elhamiDraws allows for chosen values whose true rows are dependent.
	elhamiDraws = 3
)

// elhami is the geometric reconstruction of Elhami, Scholefield, Béjar Haro and
// Vetterli (2017). Each way to give n values to rows fixes the coefficients, and is
// discarded unless some row then predicts the next value, and so on for them all.
func (r *regression) elhami(ctx context.Context) ([]float64, error) {
	a, rng := r.newAlternator(), r.random()
	limit := elhamiExact * floats.Norm(r.values, 2)
	best, least := make([]float64, r.n), math.Inf(1)
	for range elhamiDraws {
		chosen := subset.Distinct(r.values, rng.Perm(len(r.values)), r.n+1)
		predictsNext := func(y float64) bool { return math.Abs(y-chosen[r.n]) <= limit }
		try := func(z []float64) bool {
			r.certificate.Evaluations++
			whiten.Predict(a.fitted, r.basis.U, z)
			if slices.ContainsFunc(a.fitted, predictsNext) {
				miss := math.Sqrt(a.match(z))
				if miss < least {
					least = miss
					copy(best, z)
				}
			}
			return least > limit && ctx.Err() == nil
		}
		choices := subset.NewChoices(r.basis.U, chosen[:r.n])
		for row := range r.rows {
			if !choices.Each(ctx, row, try) {
				return best, nil
			}
		}
	}
	return nil, r.refuse("needs exact data, and found no fit to within a millionth; algorithm-b is its version for noisy data")
}
