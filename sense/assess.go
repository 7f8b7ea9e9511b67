package sense

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/line"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/certify"
	"github.com/homsense/homsense/internal/solver/search"
)

// freedom returns the residuals' degrees of freedom.
func (m *model) freedom() int {
	_, n := m.basis.U.Dims()
	return m.pairs - n
}

// margin returns the multiple of the best objective within which rivals are sought.
func (m *model) margin() float64 {
	if m.problem.Likelihood {
		return max(likelyMargin, assess.Margin(m.freedom()))
	}
	return assess.Margin(m.freedom())
}

// help says what would make an answer surer.
func (p Problem) help() string {
	if p.Maps != nil {
		return "more values, less noise or fewer unknowns would help"
	}
	if p.Responses != nil {
		return "more responses, less noise, fewer unknowns or groups that keep values together would help"
	}
	return "more of the values, less noise, fewer unknowns or groups that keep values together would help"
}

// unrelated poses the design with values drawn at random, in the given space.
func (m *model) unrelated(ctx context.Context, in space, seed uint64) (search.Problem, float64) {
	other := *m
	other.problem.Values = m.unrelatedValues(seed)
	other.valueOf = count(len(m.values))
	_ = other.scaleValues() // whose refusal is about the precision of a proof
	other.takeValues()
	if m.vectors != nil {
		other.vectors = m.vectors.withValues(other.values)
	}
	other.unscreened = true
	start := newFitter(&other).polish(ctx, other.inFileOrder)
	return other.searchProblem(other.geometry(in.gain), start), other.userObjective(1)
}

// A choice is the answer to give: the optimum, or with Problem.Likelihood the likeliest of the candidates.
type choice struct {
	estimate
	candidates []search.Candidate // the optimum, and then its rivals
	origin     int                // the candidate that the answer came from
}

func (f *fitter) choose(ctx context.Context, findings assess.Report) (c choice, err error) {
	c.candidates = slices.Insert(slices.Clone(findings.Rivals), 0, findings.Best)
	c.z = findings.Best.Point
	if f.problem.Likelihood {
		c.estimate, c.origin, err = f.likeliest(ctx, c.candidates)
	}
	return c, err
}

// conclude turns the chosen answer into a result.
func (f *fitter) conclude(answer choice, report assess.Report, listAlternatives bool) (*Result, *certify.Score, error) {
	r, score, err := f.result(answer.z, !f.problem.Likelihood)
	if err != nil {
		return nil, nil, err
	}
	residualNoise := floats.Norm(r.Residuals, 2) / math.Sqrt(float64(f.freedom()))
	r.Noise = cmp.Or(f.problem.Noise, f.userUnits(answer.noise), residualNoise)
	r.StandardErrors = f.standardErrors(r.Noise)
	contenders := answer.candidates[:1+len(report.Contenders())] // the optimum and its close rivals
	f.markUncertain(r, answer.z, report, contenders, answer.origin)

	for _, c := range slices.Delete(answer.candidates, answer.origin, answer.origin+1) {
		if len(r.Alternatives) == assess.Listed || !listAlternatives {
			break
		}
		if other, otherScore, err := f.result(c.Point, true); err == nil {
			r.Alternatives = append(r.Alternatives, Alternative{otherScore.Objective(), other.Coefficients})
		}
	}
	return r, score, nil
}

// markUncertain marks the matches that a small change would undo, or that another contender does not share.
func (f *fitter) markUncertain(r *Result, z []float64, report assess.Report, contenders []search.Candidate, own int) {
	rows, _ := f.problem.Design.Dims()
	votes := make([]int32, rows) // for the row's match
	limit := assess.Swap(f.searchUnits(r.Noise) + report.Best.Rounding)
	value := make([]int32, f.rows)
	for i, margin := range f.margins(z) {
		if margin > limit {
			p := f.matching[i]
			value[p.row] = p.value
			votes[f.rowOf[p.row]] = 1
		}
	}
	needed := int32(1)
	for i, c := range contenders {
		if i == own {
			continue
		}
		f.match(c.Point)
		for _, p := range f.matching {
			if value[p.row] == p.value {
				votes[f.rowOf[p.row]]++
			}
		}
		needed++
	}
	r.Uncertain = make([]bool, len(r.Matches))
	for i, match := range r.Matches {
		r.Uncertain[i] = votes[match[0]] < needed
	}
}

// margins matches at z, and returns for each pair the least rise in the cost that would undo it.
func (f *fitter) margins(z []float64) []float64 {
	if f.partial {
		f.match(z)
		return f.partialMargins()
	}
	margins := make([]float64, f.pairs)
	rest := margins
	f.matchEach(z, func(b matchedBlock) {
		line.Margins(rest[:len(b.short)], b.partner, b.short, b.long, !f.problem.Ordered)
		rest = rest[len(b.short):]
	})
	return margins
}

// standardErrors are those of least squares on the last matching's rows, or nil if those are dependent.
func (f *fitter) standardErrors(noise float64) []float64 {
	if f.matchesAllRows() {
		return f.inColumnOrder(f.basis.StandardErrors(noise))
	}
	_, n := f.basis.U.Dims()
	columns := make([][]float64, n)
	entries := make([]float64, n)
	for _, p := range f.matching {
		f.problem.row(entries, int(f.rowOf[p.row]))
		for j, x := range entries {
			columns[j] = append(columns[j], x)
		}
	}
	basis, _ := whiten.New(columns)
	return basis.StandardErrors(noise)
}
