package sense

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/search"
	"github.com/homsense/homsense/internal/solver/subset"
)

// With few values of many rows, almost any coefficients fit closely, and the search must tile them finely.
// Trying a few values on every choice of rows is then quicker.

const (
	// Up to so many values, trying every choice costs less than the proof: measured with 2 to 4 unknowns and 30 to 1,000 rows.
	fewValues = 24

	// The rows must be at least so many times the values, and at least so many. Smaller searches take no time.
	rowsPerValue = 2
	fewestRows   = 20

	// A pass over all choices is not begun if one thread would need longer than this.
	mostChoosingWork = 2 * time.Minute

	// A pass can stop after each round of so many first rows. It polishes so many of a round's winners.
	rowsPerRound    = 16
	polishedWinners = 4
)

// The nanoseconds that a choice of rows takes: for a subset.Crosser, and for a subset.Scorer for each row.
const (
	crossingTime = 4
	scoringTime  = 0.6
)

// hasFewValues reports whether the problem's shape suits chooseRows.
func (m *model) hasFewValues() bool {
	plain := len(m.blocks) == 1 && !m.partial && !m.problem.Ordered && !m.problem.Signs
	values := len(m.values)
	return plain && m.columns > 1 && values <= fewValues && m.rows >= max(rowsPerValue*values, fewestRows) &&
		subset.CanScore(m.rows, values) && m.affordsChoices(crossingTime)
}

func (m *model) affordsChoices(nanoseconds float64) bool {
	return nanoseconds*math.Pow(float64(m.rows), float64(m.columns)) <= float64(mostChoosingWork)
}

// A chooser keeps the best answer among the choices of rows so far.
type chooser struct {
	*fitter
	threads     int
	best        search.Candidate
	evaluations int64
}

// chooseRows returns an answer no worse than the start, and the evaluations that it took. It first takes
// the values for exact, which is quick, and then for noisy. It stops at an answer that is far better than chance.
func (f *fitter) chooseRows(ctx context.Context, start search.Candidate, threads int) (search.Candidate, int64) {
	c := chooser{fitter: f, threads: min(threads, rowsPerRound), best: start}
	spread := floats.Norm(f.values, 2) / math.Sqrt(float64(len(f.values)))
	// The largest values tend to have long rows, which fix the coefficients best.
	order := make([]int, len(f.values))
	floats.ArgsortStable(floats.ScaleTo(make([]float64, len(order)), -1, magnitudes(f.values)), order)
	// A second try with other values allows for true rows that are nearly dependent.
	tries := [][]float64{subset.Distinct(f.values, order, len(order))}
	slices.Reverse(order)
	tries = append(tries, subset.Distinct(f.values, order, len(order)))
	for _, values := range tries {
		c.pass(ctx, func() subset.Judge { return subset.NewCrosser(f.design, values, spread) })
	}
	for _, values := range tries {
		if f.affordsChoices(scoringTime * float64(f.rows)) {
			c.pass(ctx, func() subset.Judge { return subset.NewScorer(f.design, f.values, values[:f.columns]) })
		}
	}
	return c.best, c.evaluations
}

func (c *chooser) pass(ctx context.Context, newJudge func() subset.Judge) {
	if c.finished(ctx) {
		return
	}
	panel := subset.NewPanel(c.threads, newJudge)
	for from := 0; from < c.rows && !c.finished(ctx); from += rowsPerRound {
		winners := panel.Winners(ctx, from, min(from+rowsPerRound, c.rows))
		for _, w := range winners {
			c.evaluations += w.Tried
		}
		winners = slices.DeleteFunc(winners, func(w subset.Winner) bool { return w.Point == nil })
		slices.SortStableFunc(winners, func(a, b subset.Winner) int { return cmp.Compare(a.Cost, b.Cost) })
		for _, w := range winners[:min(len(winners), polishedWinners)] {
			c.best = better(c.best, c.polish(ctx, w.Point))
		}
	}
}

func (c *chooser) finished(ctx context.Context) bool {
	return ctx.Err() != nil || c.best.Exact() || c.weigh(c.best).Log10FalseAlarms <= assess.Sure
}

// better returns the first unless the second has a lower objective.
func better(first, second search.Candidate) search.Candidate {
	if second.Objective < first.Objective {
		return second
	}
	return first
}
