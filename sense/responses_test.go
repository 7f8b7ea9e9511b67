package sense

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/dev/searchtest"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/solver/joint"
	"github.com/homsense/homsense/internal/solver/search"
)

func responsesOf(truth plant.Table) Problem {
	return Problem{Design: truth.Design, Responses: truth.Values}
}

func worstError(truth plant.Table, r *Result) (worst float64) {
	for j, response := range r.Responses {
		worst = max(worst, truth.Error(j, response.Coefficients))
	}
	return worst
}

// jointObjective is the weighted objective of one matching, by the test's own least squares.
func jointObjective(p Problem, weights []float64, matches []homsense.Match) (sum float64) {
	for j, weight := range weights {
		sum += weight * leastSquares(p.withValues(mat.Col(nil, j, p.Responses)), matches)
	}
	return sum
}

// jointBruteForce tries every matching that keeps to the groups and is as large as they allow.
func jointBruteForce(p Problem, weights []float64) float64 {
	rows, _ := p.Design.Dims()
	values, _ := p.Responses.Dims()
	least, most := math.Inf(1), 0
	searchtest.Injections(min(rows, values), max(rows, values), func(place []int) {
		var matches []homsense.Match
		for i, j := range place {
			match := homsense.Match{j, i}
			if values > rows {
				match = homsense.Match{i, j}
			}
			if p.RowGroups == nil || p.RowGroups[match[0]] == p.ValueGroups[match[1]] {
				matches = append(matches, match)
			}
		}
		if len(matches) > most {
			least, most = math.Inf(1), len(matches)
		}
		if len(matches) == most {
			least = min(least, jointObjective(p, weights, matches))
		}
	})
	return least
}

// smallJointProblem has up to so many unknowns times responses, and missing or spurious rows, ties, groups or weights at random.
func smallJointProblem(rng *rand.Rand, mostAxes int) Problem {
	for {
		n := 1 + rng.IntN(3)
		responses := 2 + rng.IntN(4)
		size := 4 + rng.IntN(3)
		shuffle := plant.Shuffle{Responses: responses, Moved: 1, Noise: []float64{1e-5, 0.01, 0.3, 5}[rng.IntN(4)]}
		truth := shuffle.Gaussian(rng, n, size)
		if rng.IntN(4) == 0 {
			for _, numbers := range []*mat.Dense{truth.Design, truth.Values} {
				numbers.Apply(func(_, _ int, v float64) float64 { return math.Round(2*v)/2 + 1 }, numbers)
			}
		}
		rows := size - []int{0, 0, 0, 1}[rng.IntN(4)]
		values := size - []int{0, 0, 1, 2}[rng.IntN(4)]
		p := Problem{Design: truth.Design.Slice(0, rows, 0, n), Responses: truth.Values.Slice(0, values, 0, responses)}
		p.Intercept = rng.IntN(3) == 0
		if rng.IntN(2) == 0 {
			for range responses {
				p.Weights = append(p.Weights, math.Exp(2*rng.NormFloat64()))
			}
		}
		if rng.IntN(4) == 0 {
			label := func(int) string { return strconv.Itoa(rng.IntN(2)) }
			for i := range rows {
				p.RowGroups = append(p.RowGroups, label(i))
			}
			for i := range values {
				p.ValueGroups = append(p.ValueGroups, label(i))
			}
		}
		m, err := newModel(p.withValues(mat.Col(nil, 0, p.Responses)), nil)
		if err == nil && m.columns*responses <= mostAxes {
			return p
		}
	}
}

func weightsOf(r *Result) (weights []float64) {
	for _, response := range r.Responses {
		weights = append(weights, response.Weight)
	}
	return weights
}

func TestSeveralResponsesAgreeWithBruteForce(t *testing.T) {
	trials := searchtest.Trials(1500)
	var proved int
	for seed := range trials {
		p := smallJointProblem(plant.Source(seed), 20)
		r := mustSolve(t, p, nil)
		weights := weightsOf(r)
		want := jointBruteForce(p, weights)
		slack := 1e-6*want + 1e-20
		own := jointObjective(p, weights, r.Matches)
		if math.Abs(own-r.Objective) > slack {
			t.Errorf("seed %d: the objective is %v, but that of its matches %v", seed, r.Objective, own)
		}
		if r.LowerBound > want+slack || r.Status == homsense.Optimal && r.Objective > want*(1+homsense.DefaultGap)+slack {
			t.Errorf("seed %d: %s with %v and the bound %v, against %v", seed, r.Status, r.Objective, r.LowerBound, want)
		}
		if r.Status == homsense.Optimal || r.Status == homsense.OptimalInRegion {
			proved++
		}
	}
	if proved < trials {
		t.Errorf("only %d of %d were proved", proved, trials)
	}
}

// provesFromAPoorStart runs one of the two proofs with no finder, so that its pruning alone must reach the optimum.
func provesFromAPoorStart(seed int, prove func(*jointModel, []joint.Limit, search.Candidate) search.Outcome, mostAxes int) error {
	ctx := context.Background()
	p := smallJointProblem(plant.Source(seed), mostAxes)
	columns, _ := p.responseColumns(homsense.Settings{Method: homsense.Auto})
	m, err := newJointModel(ctx, p, columns, kernel.Best())
	if err != nil {
		return err
	}
	space := m.each[0].chooseSpace(ctx, search.Options{Threads: 1})
	if space.gain < 0.05 { // the region is then too large for a quick test
		return nil
	}
	start := joint.NewFitter(m.joint).Polish(ctx, make([]float64, m.joint.Axes()))
	o := prove(m, m.limits(space.gain), start)
	want := jointBruteForce(p, floats.MulTo(make([]float64, len(m.roots)), m.roots, m.roots)) / (m.unit * m.unit)
	slack := 1e-6*want + 1e-20
	if !o.Proved || o.Bound > want+slack || o.Best.Objective > want*(1+homsense.DefaultGap)+slack {
		return fmt.Errorf("seed %d: proved %v, with %v and the bound %v, against %v", seed, o.Proved, o.Best.Objective, o.Bound, want)
	}
	return nil
}

func byCells(run search.Engine) func(*jointModel, []joint.Limit, search.Candidate) search.Outcome {
	return func(m *jointModel, limits []joint.Limit, start search.Candidate) search.Outcome {
		p := m.joint.SearchProblem(kernel.Best(), limits, start)
		p.Found = true
		return run(context.Background(), p, search.Options{Gap: homsense.DefaultGap, Threads: 1})
	}
}

func TestBothJointProofsReachTheOptimumWithNoFinder(t *testing.T) {
	byMatchings := func(m *jointModel, limits []joint.Limit, start search.Candidate) search.Outcome {
		return joint.NewFitter(m.joint).Enumerate(t.Context(), start, homsense.DefaultGap, limits)
	}
	for seed := range searchtest.Trials(600) {
		if err := errors.Join(provesFromAPoorStart(seed, byCells(search.Run), 5), provesFromAPoorStart(seed, byMatchings, 20)); err != nil {
			t.Error(err)
		}
	}
}

func TestBruteForceCatchesABoldJointBound(t *testing.T) {
	for seed := range 300 {
		if provesFromAPoorStart(seed, byCells(searchtest.Bold(search.Run, 0.3)), 5) != nil {
			return
		}
	}
	t.Error("an unsound bound passed every trial")
}

func TestSeveralResponsesAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		n, m int
		plant.Shuffle
		status homsense.Status
	}{
		"as many as unknowns": {10, 500, plant.Shuffle{Responses: 10, Moved: 1, Noise: 0.01}, homsense.Heuristic},
		"more":                {20, 500, plant.Shuffle{Responses: 30, Moved: 1, Noise: 0.01}, homsense.Heuristic},
		"few, some in place":  {20, 300, plant.Shuffle{Responses: 5, Moved: 0.7, Noise: 0.01}, homsense.Heuristic},
		"rows missing":        {10, 500, plant.Shuffle{Responses: 10, Moved: 1, Noise: 0.01, Values: 400}, homsense.Heuristic},
		"long":                {6, 5000, plant.Shuffle{Responses: 6, Moved: 1, Noise: 0.01}, homsense.Heuristic},
		"exact":               {10, 200, plant.Shuffle{Responses: 10, Moved: 1}, homsense.Optimal},
		"proved by cells":     {2, 60, plant.Shuffle{Responses: 2, Moved: 1, Noise: 0.01}, homsense.Optimal},
		"proved by matchings": {3, 20, plant.Shuffle{Responses: 6, Moved: 1, Noise: 0.01}, homsense.Optimal},
	} {
		for seed := range 1 + searchtest.Trials(2) {
			truth := c.Gaussian(plant.Source(seed), c.n, c.m)
			r := mustSolve(t, responsesOf(truth), nil)
			if worstError(truth, r) > 0.02 || r.Verdict != homsense.Reliable || r.Status != c.status {
				t.Errorf("%s, seed %d: %s, %s, error %v", name, seed, r.Status, r.Verdict, worstError(truth, r))
			}
			for i, match := range r.Matches {
				if truth.Rows[match[1]] != match[0] && !r.Uncertain[i] {
					t.Errorf("%s, seed %d: the wrong match %v is not marked", name, seed, match)
				}
			}
		}
	}
}

func TestSpuriousRowsOfResponsesAreLeftOut(t *testing.T) {
	truth := plant.Shuffle{Responses: 8, Moved: 1, Noise: 0.01}.Gaussian(plant.Source(1), 8, 300)
	r := mustSolve(t, Problem{Design: truth.Design.Slice(0, 260, 0, 8), Responses: truth.Values}, nil)
	if len(r.Matches) != 260 || worstError(truth, r) > 0.01 {
		t.Errorf("%d matches, error %v", len(r.Matches), worstError(truth, r))
	}
}

func TestUnitsAndThreadsDoNotChangeAJointAnswer(t *testing.T) {
	truth := plant.Shuffle{Responses: 4, Moved: 1, Noise: 0.05}.Gaussian(plant.Source(2), 4, 150)
	p := responsesOf(truth)
	p.Intercept = true
	want := mustSolve(t, p, &homsense.Settings{Threads: 1})
	again := mustSolve(t, p, &homsense.Settings{Threads: 5})
	again.Threads, again.Elapsed = want.Threads, want.Elapsed
	if !reflect.DeepEqual(again, want) {
		t.Error("five threads gave another result")
	}
	units := []float64{1e-9, 1, 1e4, 1e12}
	truth.Values.Apply(func(_, j int, v float64) float64 { return (v + 1000) * units[j] }, truth.Values)
	got := mustSolve(t, p, nil)
	if !slices.Equal(got.Matches, want.Matches) || math.Abs(got.Objective/want.Objective-1) > 1e-6 || got.Verdict != homsense.Reliable {
		t.Errorf("%s with %v, against %v", got.Verdict, got.Objective, want.Objective)
	}
}

func TestANoisyResponseIsWeightedDown(t *testing.T) {
	rng := plant.Source(3)
	truth := plant.Shuffle{Responses: 5, Moved: 0.6, Noise: 0.01}.Gaussian(rng, 6, 400)
	truth.Values.SetCol(0, plant.Normals(rng, 400))
	r := mustSolve(t, responsesOf(truth), nil)
	wrong := slices.DeleteFunc(slices.Clone(r.Matches), func(match homsense.Match) bool { return truth.Rows[match[1]] == match[0] })
	if len(wrong) > 0 || r.Responses[0].Weight > r.Responses[1].Weight/1000 || r.Verdict != homsense.Reliable {
		t.Errorf("%s with %d wrong matches and the weights %v", r.Verdict, len(wrong), weightsOf(r))
	}
}

func TestUnrelatedOrSymmetricResponsesAreNeverReliable(t *testing.T) {
	for seed := range searchtest.Trials(200) {
		rng := plant.Source(seed)
		rows := 5 + rng.IntN(4)
		n := 1 + rng.IntN(2)
		responses := 2 + rng.IntN(4)
		values := mat.NewDense(rows, responses, plant.Normals(rng, rows*responses))
		r := mustSolve(t, Problem{Design: mat.NewDense(rows, n, plant.Normals(rng, rows*n)), Responses: values}, nil)
		if r.Verdict == homsense.Reliable {
			t.Errorf("seed %d: unrelated values are reliable", seed)
		}
	}
	factorial := mat.NewDense(32, 5, nil)
	factorial.Apply(func(i, j int, _ float64) float64 { return float64(i >> j & 1) }, factorial)
	truth := plant.Shuffle{Responses: 5, Moved: 1, Noise: 0.01}.Of(plant.Source(1), factorial)
	r := mustSolve(t, Problem{Design: factorial, Responses: truth.Values, Intercept: true}, nil)
	if r.Verdict != homsense.Doubtful || len(r.Alternatives) == 0 || len(r.Alternatives[0].Coefficients) != 30 {
		t.Errorf("a factorial design is %s, with %d alternatives", r.Verdict, len(r.Alternatives))
	}
}

func TestOneResponseIsTheUsualProblem(t *testing.T) {
	truth := plant.Shuffle{Moved: 1, Noise: 0.01}.Gaussian(plant.Source(4), 3, 50)
	got := mustSolve(t, responsesOf(truth), nil)
	want := mustSolve(t, Problem{Design: truth.Design, Values: truth.Column(0)}, nil)
	if got.Objective != want.Objective || len(got.Responses) != 1 || !slices.Equal(got.Responses[0].Coefficients, want.Coefficients) {
		t.Errorf("%+v, against %v", got.Responses, want.Coefficients)
	}
}

func TestAJointSearchThatIsStoppedAtOnceStillAnswers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, n := range []int{2, 10} {
		truth := plant.Shuffle{Responses: 3, Moved: 1, Noise: 0.01}.Gaussian(plant.Source(5), n, 400)
		r, err := Solve(ctx, responsesOf(truth), nil)
		if err != nil || r.Status != homsense.Stopped || len(r.Matches) != 400 || r.Verdict == homsense.Reliable {
			t.Errorf("%d unknowns: %+v, %v", n, r, err)
		}
	}
}

func TestBadResponsesAreRefusedByName(t *testing.T) {
	truth := plant.Shuffle{Responses: 2, Moved: 1}.Gaussian(plant.Source(6), 2, 8)
	for want, change := range map[string]func(*Problem){
		"Responses: replace Values":      func(p *Problem) { p.Values = truth.Column(0) },
		"Responses: cannot be several":   func(p *Problem) { p.Signs = true },
		"Responses: too few values":      func(p *Problem) { p.Responses = truth.Values.Slice(0, 2, 0, 2) },
		"Responses: NaN":                 func(p *Problem) { p.Responses = mat.NewDense(4, 2, []float64{1, 2, 3, math.NaN(), 5, 6, 7, 8}) },
		"Weights: must be one for each":  func(p *Problem) { p.Weights = []float64{1} },
		"Weights: must be positive":      func(p *Problem) { p.Weights = []float64{1, 0} },
		"Weights: leave one response":    func(p *Problem) { p.Weights = []float64{1, 1e-100} },
		"Weights: are for Responses":     func(p *Problem) { *p = Problem{Design: p.Design, Values: truth.Column(0), Weights: []float64{1}} },
		"SideBySide: [8 0] is not among": func(p *Problem) { p.SideBySide = []homsense.Match{{8, 0}} },
	} {
		p := responsesOf(truth)
		change(&p)
		_, err := Solve(t.Context(), p, nil)
		e, ok := errors.AsType[*homsense.InputError](err)
		if !ok || !strings.HasPrefix(e.Input+": "+e.Reason, want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAHugeResponseDoesNotPassAnothersErrorOffAsRounding(t *testing.T) {
	const rows = 24
	for seed := range 10 {
		rng := plant.Source(seed)
		design, values := mat.NewDense(rows, 2, nil), mat.NewDense(rows, 2, nil)
		x := plant.Normals(rng, rows)
		for i, place := range rng.Perm(rows) {
			design.SetRow(i, []float64{float64(1 + i%4), x[i]})
			values.SetRow(place, []float64{1e14 * float64(1+i%4), 3*x[i] + 0.001*rng.NormFloat64()})
		}
		r := mustSolve(t, Problem{Design: design, Responses: values, Weights: []float64{1, 1}}, nil)
		if r.Status == homsense.Optimal && math.Abs(r.Responses[1].Coefficients[1]-3) > 0.01 {
			t.Errorf("seed %d: optimal with %v", seed, r.Responses[1].Coefficients)
		}
	}
}

func TestNearlyExactOrConstantResponsesAreProved(t *testing.T) {
	truth := plant.Shuffle{Responses: 2, Moved: 1, Noise: 1e-9}.Gaussian(plant.Source(1), 2, 8)
	nearlyExact := responsesOf(truth)
	nearlyExact.SideBySide = []homsense.Match{}
	truth = plant.Shuffle{Responses: 3, Moved: 1, Noise: 0.01}.Gaussian(plant.Source(1), 2, 8)
	truth.Values.SetCol(1, slices.Repeat([]float64{1e40}, 8))
	constant := Problem{Design: truth.Design, Responses: truth.Values, Intercept: true, Weights: []float64{1, 1, 1}}
	for _, p := range []Problem{nearlyExact, constant} {
		r := mustSolve(t, p, nil)
		if r.Status != homsense.Optimal {
			t.Errorf("%s: %v", r.Status, r.Warnings)
		}
	}
}
