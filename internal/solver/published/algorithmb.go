package published

import (
	"context"
	"math"

	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/solver/subset"
)

// algorithmB fits n random values exactly to every ordered choice of n rows, and
// keeps the coefficients whose best matching costs least. It does not refit them.
func (r *regression) algorithmB(ctx context.Context) ([]float64, error) {
	if !subset.CanScore(r.rows, len(r.values)) {
		return nil, r.refuse("tries every choice of rows, and there are too many")
	}
	chosen := subset.Distinct(r.values, r.random().Perm(len(r.values)), r.n)
	panel := subset.NewPanel(min(r.Threads, r.rows), func() subset.Judge { return subset.NewScorer(r.basis.U, r.targets.Values, chosen) })
	r.certificate.Threads = r.Threads
	r.certificate.Kernel = kernel.Best().Name
	best := subset.Winner{Point: make([]float64, r.n), Cost: math.Inf(1)}
	for _, w := range panel.Winners(ctx, 0, r.rows) {
		r.certificate.Evaluations += w.Tried
		if w.Point != nil && w.Cost < best.Cost {
			best = w
		}
	}
	return best.Point, nil
}
