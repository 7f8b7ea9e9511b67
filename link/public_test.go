package link_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/dev/publicdata"
	"github.com/homsense/homsense/internal/dev/searchtest"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/link"
)

// A reference is a rightly linked file, and the plain fit of it.
type reference struct {
	link.Problem
	coefficients []float64
}

// newReference uses least squares of its own for the Gaussian family. The others' plain fits are tested against R.
func newReference(t testing.TB, p link.Problem) *reference {
	r := &reference{Problem: p}
	if p.Family != "" && p.Family != link.Gaussian {
		p.Rate = new(0.0)
		r.coefficients = solve(t, p).Coefficients
		return r
	}
	var x mat.VecDense
	if err := x.SolveVec(r.withConstant(), mat.NewVecDense(len(p.Response), p.Response)); err != nil {
		t.Fatal(err)
	}
	r.coefficients = x.RawVector().Data
	return r
}

func (r *reference) withConstant() *mat.Dense {
	var design mat.Dense
	design.Augment(mat.NewVecDense(len(r.Response), slices.Repeat([]float64{1}, len(r.Response))), r.Design)
	return &design
}

func readReference(t testing.TB, name string, response int, predictors ...int) *reference {
	file, err := table.Read(publicdata.Path(t, "regression/"+name), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	numbers, err := file.Numbers(append(predictors, response)...)
	if err != nil {
		t.Fatal(err)
	}
	design := numbers.Slice(0, len(numbers.Rows), 0, len(predictors))
	return newReference(t, link.Problem{Design: design, Response: mat.Col(nil, len(predictors), numbers)})
}

func powerPlant(t testing.TB) *reference { return readReference(t, "power-plant.csv", 4, 0, 1, 2, 3) }
func concrete(t testing.TB) *reference {
	return readReference(t, "concrete.csv", 8, 0, 1, 2, 3, 4, 5, 6, 7)
}

func beijing(t testing.TB) *reference {
	return readReference(t, "beijing-air.csv", 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16)
}

// miss is the distance of some coefficients' linear predictions from the reference's, over the spread of those.
func (r *reference) miss(x []float64) float64 {
	design := r.withConstant()
	var got, want mat.VecDense
	got.MulVec(design, mat.NewVecDense(len(x), x))
	want.MulVec(design, mat.NewVecDense(len(x), r.coefficients))
	wanted := want.RawVector().Data
	return floats.Distance(got.RawVector().Data, wanted, 2) / math.Sqrt(float64(len(wanted))) / stat.StdDev(wanted, nil)
}

// A trial is some shuffles of a table.
type trial struct {
	share float64
	block int
	told  bool // the share is given as the rate
	seeds int
}

// An outcome has means over the shuffles, and the worst cases.
type outcome struct {
	miss, plainMiss, rate, covered float64
	worstMiss, worstReliableMiss   float64
	worstRate                      float64
	reliable                       int
}

// run is given the rightly linked table for each seed.
func (c trial) run(t testing.TB, draw func(seed int) *reference) (o outcome) {
	seeds := float64(c.seeds)
	for seed := range c.seeds {
		r := draw(seed)
		p := mislink(plant.Source(seed), r.Problem, c.share, c.block)
		if c.told {
			p.Rate = &c.share
		}
		got := solve(t, p)
		miss := r.miss(got.Coefficients)
		o.miss += miss / seeds
		o.plainMiss += r.miss(got.LeastSquares) / seeds
		o.rate += got.MismatchRate / seeds
		o.worstMiss = max(o.worstMiss, miss)
		o.worstRate = max(o.worstRate, math.Abs(got.MismatchRate-c.share))
		if got.Verdict == homsense.Reliable {
			o.reliable++
			o.worstReliableMiss = max(o.worstReliableMiss, miss)
		}
		for j, interval := range got.Intervals {
			if interval[0] <= r.coefficients[j] && r.coefficients[j] <= interval[1] {
				o.covered += 1 / seeds / float64(len(r.coefficients))
			}
		}
	}
	return o
}

func always(r *reference) func(int) *reference { return func(int) *reference { return r } }

func madeUp(t testing.TB, kind plant.LinkedKind, family link.Family) func(int) *reference {
	return func(seed int) *reference {
		design, response := kind.Draw(plant.Source(1000+seed), 3000)
		return newReference(t, link.Problem{Design: design, Response: response, Family: family})
	}
}

// checkNoHarm holds a table to what is promised of any: see docs/link.md.
func checkNoHarm(t *testing.T, draw func(int) *reference, seeds int) {
	clean := trial{seeds: min(seeds, 3)}.run(t, draw)
	if clean.worstMiss > 0.03 || clean.worstRate > 0.03 {
		t.Errorf("rightly linked: %+.3v", clean)
	}
	wrong := trial{share: 0.3, seeds: seeds}.run(t, draw)
	if wrong.worstReliableMiss > 0.1 {
		t.Errorf("30%% wrong: %+.3v", wrong)
	}
	told := trial{share: 0.3, told: true, seeds: seeds}.run(t, draw)
	if told.worstMiss > 0.15 || told.covered < 0.9-1/float64(3*seeds) {
		t.Errorf("30%% wrong, and told: %+.3v", told)
	}
}

func TestNoKindOfTableIsHarmed(t *testing.T) {
	for _, kind := range plant.LinkedKinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			checkNoHarm(t, madeUp(t, kind, link.Gaussian), searchtest.Trials(10))
		})
	}
}

func TestNoPublicTableIsHarmed(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	checkNoHarm(t, always(powerPlant(t)), 3)
	checkNoHarm(t, always(concrete(t)), 10)
	checkNoHarm(t, always(beijing(t)), 2)
}

func TestThePowerPlantsRegressionSurvivesMismatches(t *testing.T) {
	r := always(powerPlant(t))
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	for share, most := range map[float64]float64{0: 0.01, 0.1: 0.015, 0.3: 0.02, 0.5: 0.03, 0.7: 0.04, 0.9: 0.08} {
		o := trial{share: share, seeds: 10}.run(t, r)
		if o.miss > most || o.worstRate > 0.03 || o.reliable < 10 {
			t.Errorf("%v shuffled: got %+.3v", share, o)
		}
	}
	for _, block := range []int{4, 10, 50} {
		o := trial{share: 1, block: block, seeds: 10}.run(t, r)
		if o.miss > 0.03 || o.reliable < 10 {
			t.Errorf("blocks of %d: got %+.3v", block, o)
		}
	}
}

// The R package pldamixture 0.1.1 fits this cubic, with the hand-linked rows trusted and the rate depending on the names' commonness.
func TestLIFEMStaysNearThePublishedCurve(t *testing.T) {
	file, err := table.Read(publicdata.Path(t, "regression/lifem.csv"), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	read, err := file.Labelled([]int{3}, 1, 2, 4, 5)
	if err != nil {
		t.Fatal(err)
	}
	rows := len(read.Rows)
	powers := mat.NewDense(rows, 3, nil)
	powers.Apply(func(i, j int, _ float64) float64 { return math.Pow(read.At(i, 0), float64(j+1)) }, powers)
	plain := link.Problem{Design: powers, Response: mat.Col(nil, 1, read)}
	informed := plain
	informed.RateColumns = read.Slice(0, rows, 2, 4)
	for _, label := range read.Labels[0] {
		informed.Trusted = append(informed.Trusted, strings.HasPrefix(label, "Hand"))
	}
	for _, p := range []link.Problem{plain, informed} {
		r := solve(t, p)
		published := []float64{57.75, -43.76, 114.90, -57.14}
		const interceptError = 1.57 // its standard error in years, at the first year of birth
		for year := 0.0; year <= 1; year += 0.125 {
			at := []float64{1, year, year * year, year * year * year}
			if r.MismatchRate > 0.2 || math.Abs(floats.Dot(at, r.Coefficients)-floats.Dot(at, published)) > interceptError {
				t.Errorf("at %v: the rate %v and the coefficients %.4g", year, r.MismatchRate, r.Coefficients)
			}
		}
	}
}

// BenchmarkAccuracy prints the tables in docs/link.md.
func BenchmarkAccuracy(b *testing.B) {
	const seeds = 10
	row := func(name string, draw func(int) *reference) {
		clean := trial{seeds: seeds}.run(b, draw)
		wrong := trial{share: 0.3, seeds: seeds}.run(b, draw)
		told := trial{share: 0.3, told: true, seeds: seeds}.run(b, draw)
		fmt.Printf("| %s | %.3f | %.1f%% | %d | %.3f | %.0f%% | %d | %.3f | %.0f%% |\n", name,
			clean.miss, 100*clean.rate, clean.reliable, wrong.miss, 100*wrong.rate, wrong.reliable, told.miss, 100*told.covered)
	}
	for b.Loop() {
		families := map[string]link.Family{"yes or no": link.Binomial, "counts": link.Poisson, "waits": link.Gamma}
		for _, kind := range plant.LinkedKinds() {
			row(kind.Name, madeUp(b, kind, link.Gaussian))
			if family, ok := families[kind.Name]; ok {
				row(fmt.Sprintf("%s, `%s`", kind.Name, family), madeUp(b, kind, family))
			}
		}
		names := []string{"power plant", "concrete", "Beijing air"}
		public := []*reference{powerPlant(b), concrete(b), beijing(b)}
		for i, r := range public {
			row(names[i], always(r))
		}
		for i, r := range public {
			fmt.Printf("| %s |", names[i])
			grouped := []trial{{block: 10}, {share: 1, block: 4}, {share: 1, block: 50}}
			for _, c := range append([]trial{{share: 0.1}, {share: 0.5}, {share: 0.7}, {share: 0.9}}, grouped...) {
				c.seeds = seeds
				o := c.run(b, always(r))
				fmt.Printf(" %.3f (%d) |", o.miss, o.reliable)
			}
			fmt.Println()
		}
	}
}

// With nine tenths wrong, a few dozen of the concrete's rows fit some plane closely by chance.
func TestAChanceFitOfAFewRowsIsNotReliable(t *testing.T) {
	o := trial{share: 0.9, seeds: 10}.run(t, always(concrete(t)))
	if o.worstReliableMiss > 0.1 {
		t.Errorf("%+.3v", o)
	}
}
