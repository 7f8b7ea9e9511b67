package sense

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/dev/searchtest"
	"github.com/homsense/homsense/internal/numeric/kernel"
)

var impatient = &homsense.Settings{StopEarly: true}

func warnsOf(r *Result, code string) bool {
	return slices.ContainsFunc(r.Warnings, func(w homsense.Warning) bool { return w.Code == code })
}

func firstAnswer(t *testing.T, p Problem) (x []float64) {
	t.Helper()
	m, err := newModel(p, kernel.Best())
	if err != nil {
		t.Fatal(err)
	}
	r, _, err := newFitter(m).result(openFully(t.Context(), m, homsense.Settings{Threads: 2}).start.Point, true)
	if err != nil {
		t.Fatal(err)
	}
	return r.Coefficients
}

func TestAFewExactValuesAreFoundWithNoSearch(t *testing.T) {
	for _, size := range [][3]int{{3, 100, 10}, {3, 100, 6}, {2, 1000, 5}, {4, 40, 8}} {
		for seed := range searchtest.Trials(20) {
			truth := plant.Gaussian(plant.Source(seed), size[0], size[1], size[2], 0)
			r := mustSolve(t, problemOf(truth), nil)
			if r.Status != homsense.Optimal || r.Verdict != homsense.Reliable || truth.Error(firstAnswer(t, problemOf(truth))) > 1e-9 {
				t.Errorf("%v, seed %d: %s, %s, error %v", size, seed, r.Status, r.Verdict, truth.Error(r.Coefficients))
			}
		}
	}
}

func TestAFewRoundedOrNoisyValuesAreFoundBeforeTheSearch(t *testing.T) {
	for _, noise := range []float64{1e-6, 1e-3} {
		for seed := range searchtest.Trials(10) {
			truth := plant.Gaussian(plant.Source(seed), 3, 50, 14, noise)
			if truth.Error(firstAnswer(t, problemOf(truth))) > 10*noise {
				t.Errorf("noise %g, seed %d: not found", noise, seed)
			}
		}
	}
}

func TestAFewValuesThatFitByChanceAreNotReliable(t *testing.T) {
	for seed := range searchtest.Trials(30) {
		rng := plant.Source(seed)
		unrelated := Problem{Design: mat.NewDense(40, 2, plant.Normals(rng, 80)), Values: plant.Normals(rng, 5)}
		whole := plant.Gaussian(rng, 3, 60, 5, 0)
		whole.Design.Apply(func(_, _ int, v float64) float64 { return math.Round(3 * v) }, whole.Design)
		for i, row := range whole.Rows {
			whole.Values[i] = floats.Dot(whole.Design.RawRowView(row), []float64{2, -3, 5})
		}
		for _, p := range []Problem{unrelated, problemOf(whole)} {
			r := mustSolve(t, p, nil)
			if r.Verdict == homsense.Reliable {
				t.Errorf("seed %d: the values %v are reliable", seed, p.Values)
			}
		}
	}
}

func TestRowsInPlaceGiveManyUnknowns(t *testing.T) {
	for _, c := range []struct {
		n, m int
		plant.Shuffle
	}{
		{20, 200, plant.Shuffle{Moved: 0.6, Noise: 0.01}},
		{50, 500, plant.Shuffle{Moved: 0.6, Noise: 0.01}},
		{20, 1000, plant.Shuffle{Moved: 0.85, Noise: 0.01}},
		{20, 20000, plant.Shuffle{Moved: 0.5, Noise: 0.01}},
		{20, 300, plant.Shuffle{Moved: 0.5, Noise: 0.01, Values: 280}},
	} {
		for seed := range 1 + searchtest.Trials(2) {
			truth := c.Gaussian(plant.Source(seed), c.n, c.m)
			r := mustSolve(t, Problem{Design: truth.Design, Values: truth.Column(0)}, impatient)
			if truth.Error(0, r.Coefficients) > 0.02 || r.Verdict != homsense.Reliable || !warnsOf(r, "proof_out_of_reach") {
				t.Errorf("%+v, seed %d: %s, error %v, %v", c, seed, r.Verdict, truth.Error(0, r.Coefficients), r.Warnings)
			}
		}
	}
}

func TestADummyWhoseRowsAllMovedIsStillFound(t *testing.T) {
	rng := plant.Source(1)
	truth := plant.Shuffle{Moved: 0.5, Noise: 0.001}.Gaussian(rng, 15, 300)
	var ones int
	for value, row := range truth.Rows {
		old := truth.Design.At(row, 0)
		dummy := 0.0
		if row != value && ones < 12 {
			dummy = 1
			ones++
		}
		truth.Design.Set(row, 0, dummy)
		truth.Values.Set(value, 0, truth.Values.At(value, 0)+3*dummy-old*truth.Coefficients.At(0, 0))
	}
	truth.Coefficients.Set(0, 0, 3)
	x := firstAnswer(t, Problem{Design: truth.Design, Values: truth.Column(0)})
	if truth.Error(0, x) > 0.01 {
		t.Errorf("the dummy's coefficient is %v", x[0])
	}
}

func TestSideBySideFindsRowsThatSkippingPutOutOfStep(t *testing.T) {
	truth := plant.Shuffle{Moved: 0.4, Noise: 0.01}.Gaussian(plant.Source(2), 20, 300)
	p := Problem{Design: truth.Design, Values: truth.Column(0)[3:]}
	for value := range p.Values {
		p.SideBySide = append(p.SideBySide, homsense.Match{value + 3, value})
	}
	if truth.Error(0, firstAnswer(t, p)) > 0.01 {
		t.Error("not found")
	}
}

func TestAnOptimumAtOddsWithTheRowsInPlacePointsToLink(t *testing.T) {
	var warned int
	for seed := range 20 {
		truth := plant.Shuffle{Moved: 0.3, Noise: 0.2}.Gaussian(plant.Source(seed), 3, 100)
		r := mustSolve(t, Problem{Design: truth.Design, Values: truth.Column(0)}, nil)
		if truth.Error(0, r.Coefficients) > 0.2 {
			if r.Verdict == homsense.Reliable {
				t.Errorf("seed %d: a wrong answer is reliable", seed)
			}
			if warnsOf(r, "try_link") {
				warned++
			}
		}
		truth = plant.Shuffle{Moved: 0.3, Noise: 0.002}.Gaussian(plant.Source(seed), 3, 100)
		r = mustSolve(t, Problem{Design: truth.Design, Values: truth.Column(0)}, nil)
		if r.Verdict != homsense.Reliable {
			t.Errorf("seed %d: a right answer is %s: %v", seed, r.Verdict, r.Warnings)
		}
	}
	if warned == 0 {
		t.Error("no wrong answer points to link")
	}
}

func TestTheFindersGiveTheSameOnAnyNumberOfThreads(t *testing.T) {
	table := plant.Shuffle{Moved: 0.72, Noise: 0.01}.Gaussian(plant.Source(3), 20, 200)
	few := plant.Gaussian(plant.Source(3), 3, 40, 10, 0.001)
	m, _ := newModel(Problem{Design: table.Design, Values: table.Column(0)}, nil)
	alone := m.findInPlace(t.Context(), homsense.Settings{Threads: 1})
	if !reflect.DeepEqual(alone, m.findInPlace(t.Context(), homsense.Settings{Threads: 7})) {
		t.Error("the rows in place differ")
	}
	problems := []Problem{problemOf(few)}
	if !testing.Short() {
		problems = append(problems, problemOf(plant.Gaussian(plant.Source(1), 7, 100, 92, 0.001)))
	}
	for _, p := range problems {
		m, _ := newModel(p, kernel.Best())
		one := openFully(t.Context(), m, homsense.Settings{Threads: 1})
		many := openFully(t.Context(), m, homsense.Settings{Threads: 7})
		if !reflect.DeepEqual(one.start, many.start) || one.evaluations != many.evaluations {
			t.Errorf("%v against %v", many.start.Objective, one.start.Objective)
		}
	}
}

func TestAFinderThatDoesNotSuitIsNotRun(t *testing.T) {
	for _, size := range [][3]int{{3, 100, 100}, {3, 100, 80}, {5, 100, 100}} {
		m, _ := newModel(problemOf(plant.Gaussian(plant.Source(4), size[0], size[1], size[2], 0.01)), kernel.Best())
		o := openFully(t.Context(), m, homsense.Settings{Threads: 1})
		if o.inPlace != nil || o.evaluations > 0 {
			t.Errorf("%v: a finder ran", size)
		}
	}
}

func TestReflectionsFindAFullShuffleThatTheSearchIsSlowOn(t *testing.T) {
	if testing.Short() {
		t.Skip("takes some seconds of every kernel set, and uses none")
	}
	for _, size := range [][3]int{{10, 100, 100}, {7, 100, 92}} {
		truth := plant.Gaussian(plant.Source(1), size[0], size[1], size[2], 0.001)
		m, _ := newModel(problemOf(truth), kernel.Best())
		walker := newReflector(m)
		planted := leastSquares(problemOf(truth), plantedMatches(truth))
		found := false
		for seed := 0; seed < 2000 && !found; seed++ {
			found = m.userObjective(walker.walk(t.Context(), plant.Source(seed)).Objective) <= 1.01*planted
		}
		if !found || m.suitsReflections() && truth.Error(firstAnswer(t, problemOf(truth))) > 0.001 {
			t.Errorf("%v: not found", size)
		}
	}
}
