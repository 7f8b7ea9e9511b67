package link_test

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
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/dev/searchtest"
	"github.com/homsense/homsense/link"
)

func solve(t testing.TB, p link.Problem) *link.Result {
	t.Helper()
	r, err := link.Solve(t.Context(), p, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// simulate draws a rightly linked file whose intercept is 5, and whose slopes are 1, 2, 3, ….
func simulate(rng *rand.Rand, rows, columns int, noise float64) link.Problem {
	p := link.Problem{Design: mat.NewDense(rows, columns, plant.Normals(rng, rows*columns)), Response: plant.Normals(rng, rows)}
	for i := range p.Response {
		p.Response[i] = 5 + noise*p.Response[i]
		for j := range columns {
			p.Response[i] += float64(j+1) * p.Design.At(i, j)
		}
	}
	return p
}

// mislink shuffles a share of the responses: anywhere, or within runs of so many rows.
func mislink(rng *rand.Rand, p link.Problem, share float64, block int) link.Problem {
	p.Response = slices.Clone(p.Response)
	for i := 0; i < len(p.Response) && block > 0; i++ {
		p.Groups = append(p.Groups, strconv.Itoa(i/block))
	}
	if block == 0 {
		block = len(p.Response)
	}
	for run := range slices.Chunk(p.Response, block) {
		picked := rng.Perm(len(run))[:int(math.Round(share*float64(len(run))))]
		rng.Shuffle(len(picked), func(a, b int) { run[picked[a]], run[picked[b]] = run[picked[b]], run[picked[a]] })
	}
	return p
}

func TestIntervalsCoverThePlantedCoefficients(t *testing.T) {
	for _, c := range []struct {
		rows  int
		share float64
		block int
	}{{1000, 0.3, 0}, {500, 0, 0}, {1000, 1, 5}, {2000, 1, 50}, {600, 0.3, 200}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			trials, covered := searchtest.Trials(500), make([]float64, 4)
			for seed := range trials {
				rng := plant.Source(seed)
				for j, interval := range solve(t, mislink(rng, simulate(rng, c.rows, 3, 1), c.share, c.block)).Intervals {
					want := []float64{5, 1, 2, 3}[j]
					if interval[0] <= want && want <= interval[1] {
						covered[j] += 1 / float64(trials)
					}
				}
			}
			t.Logf("%.3f", covered)
			slack := 0.03 * math.Sqrt(500/float64(trials))
			if floats.Min(covered) < 0.95-slack || floats.Max(covered) > 0.95+slack {
				t.Errorf("covered %.3f", covered)
			}
		})
	}
}

func TestProbabilitiesSayHowOftenALinkIsRight(t *testing.T) {
	for _, block := range []int{0, 6} {
		rng := plant.Source(1)
		clean := simulate(rng, 30_000, 3, 0.5)
		p := mislink(rng, clean, 0.5, block)
		r := solve(t, p)
		var said, right, count [4]float64
		for i, probability := range r.Probabilities {
			bin := int(min(4*probability, 3))
			said[bin], count[bin] = said[bin]+probability, count[bin]+1
			if p.Response[i] == clean.Response[i] {
				right[bin]++
			}
		}
		for bin := range count {
			if math.Abs(said[bin]-right[bin]) > 0.02*count[bin]+2*math.Sqrt(count[bin]) {
				t.Errorf("blocks of %d: said %.0f, but %v of %v were right", block, said, right, count)
			}
		}
		want := 1 - floats.Sum(right[:])/30_000
		if math.Abs(r.MismatchRate-want) > 0.01 || math.Abs(r.Noise-0.5) > 0.02 || r.Warnings != nil {
			t.Errorf("blocks of %d: rate %v for %v, noise %v, %v", block, r.MismatchRate, want, r.Noise, r.Warnings)
		}
	}
}

func TestExactDataIsRecoveredInAnyUnits(t *testing.T) {
	for _, block := range []int{0, 4} {
		rng := plant.Source(2)
		p := mislink(rng, simulate(rng, 400, 2, 0), 0.6, block)
		design := p.Design.(*mat.Dense)
		design.Apply(func(_, j int, x float64) float64 { return x*[]float64{1e-150, 1}[j] + []float64{0, 1e6}[j] }, design)
		r := solve(t, p)
		want := []float64{5 - 2e6, 1e150, 2}
		if !floats.EqualApprox(r.Coefficients, want, 1e-7) || r.Warnings != nil {
			t.Errorf("blocks of %d: got %v, %v", block, r.Coefficients, r.Warnings)
		}
	}
}

func TestWithEveryRowTrustedTheFitIsLeastSquares(t *testing.T) {
	rng := plant.Source(3)
	p := mislink(rng, simulate(rng, 200, 1, 1), 0.3, 0)
	p.Trusted = slices.Repeat([]bool{true}, 200)
	intercept, slope := stat.LinearRegression(mat.Col(nil, 0, p.Design), p.Response, nil, false)
	for _, p.Groups = range [][]string{nil, make([]string, 200)} {
		r, want := solve(t, p), []float64{intercept, slope}
		if !floats.EqualApprox(r.Coefficients, want, 1e-3) || !floats.EqualApprox(r.LeastSquares, want, 1e-12) ||
			r.MismatchRate != 0 || r.Warnings != nil {
			t.Errorf("got %v, %v, %v; want %v", r.Coefficients, r.MismatchRate, r.Warnings, want)
		}
	}
}

func TestWhatTheDataCannotTellIsWarnedOfUnlessRowsAreTrusted(t *testing.T) {
	warned, helped := 0, 0
	for seed := range 20 {
		rng := plant.Source(seed)
		clean := simulate(rng, 1200, 1, 2)
		p := mislink(rng, clean, 0.4, 0)
		if solve(t, p).Warnings != nil && solve(t, mislink(rng, clean, 1, 0)).Warnings != nil {
			warned++
		}
		p.Trusted = slices.Concat(slices.Repeat([]bool{true}, 400), make([]bool, 800))
		copy(p.Response, clean.Response[:400])
		r := solve(t, p)
		if math.Abs(r.Coefficients[1]-1) < 0.2 && r.Probabilities[0] == 1 {
			helped++
		}
	}
	if warned < 18 || helped < 18 {
		t.Errorf("of 20, %d were warned of and %d helped", warned, helped)
	}
}

// A free mixture would fit the young rows, and call the old ones wrongly linked.
func TestARelationThatLevelsOffStaysNearLeastSquaresOnTheRightLinks(t *testing.T) {
	const rows = 4000
	rng := plant.Source(1)
	design, response := mat.NewDense(rows, 2, plant.Normals(rng, 2*rows)), plant.Normals(rng, rows)
	for i := range rows {
		age := math.Exp(design.At(i, 1))
		design.Set(i, 1, age)
		response[i] = 0.3*response[i] + 2*design.At(i, 0) + 1.5*min(age, 2)
	}
	clean := link.Problem{Design: design, Response: response}
	want := solve(t, clean).LeastSquares
	for _, share := range []float64{0, 0.4} {
		r := solve(t, mislink(rng, clean, share, 0))
		if !floats.EqualApprox(r.Coefficients, want, 0.1) || math.Abs(r.MismatchRate-share) > 0.03 {
			t.Errorf("%v shuffled: got %.3f at the rate %v, want %.3f", share, r.Coefficients, r.MismatchRate, want)
		}
	}
}

func TestTheAnswerIsTheSameOnAnyNumberOfThreadsAndAStoppedFitSaysSo(t *testing.T) {
	rng := plant.Source(4)
	p := mislink(rng, simulate(rng, 9000, 3, 1), 0.4, 0)
	one, _ := link.Solve(t.Context(), p, &homsense.Settings{Threads: 1})
	many, _ := link.Solve(t.Context(), p, &homsense.Settings{Threads: 5})
	many.Elapsed = one.Elapsed
	if !reflect.DeepEqual(one, many) {
		t.Errorf("got %v and %v", one.Coefficients, many.Coefficients)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := link.Solve(ctx, p, nil); err != nil || r.Warnings[0].Code != "not_converged" {
		t.Errorf("got %v, %v", r.Warnings, err)
	}
}

func TestBadInputIsATypedErrorThatNamesTheCause(t *testing.T) {
	for want, spoil := range map[string]func(*link.Problem, *mat.Dense){
		"Design: is empty":                func(p *link.Problem, _ *mat.Dense) { p.Design = nil },
		"Response: has 3":                 func(p *link.Problem, _ *mat.Dense) { p.Response = p.Response[:3] },
		"Groups: has 1":                   func(p *link.Problem, _ *mat.Dense) { p.Groups = []string{"a"} },
		"Family: must be":                 func(p *link.Problem, _ *mat.Dense) { p.Family = "normal" },
		"is not 0 or 1":                   func(p *link.Problem, _ *mat.Dense) { p.Family = link.Binomial },
		"is not a count":                  func(p *link.Problem, _ *mat.Dense) { p.Family = link.Poisson },
		"Rate: must be from 0":            func(p *link.Problem, _ *mat.Dense) { p.Rate = new(1.0) },
		"is not a probability":            func(p *link.Problem, _ *mat.Dense) { p.Probabilities = p.Response },
		"Probabilities: are all 0":        func(p *link.Problem, _ *mat.Dense) { p.Probabilities = make([]float64, 20) },
		"RateColumns, column 0: constant": func(p *link.Problem, _ *mat.Dense) { p.RateColumns = mat.NewDense(20, 1, nil) },
		"only 0 of them can be wrong": func(p *link.Problem, _ *mat.Dense) {
			p.Trusted = slices.Repeat([]bool{true}, 20)
			p.Rate = new(0.1)
		},
		"leave too few records (1)": func(p *link.Problem, _ *mat.Dense) { p.Candidates = make([]string, 20) },
		"at least 0.5 of the rows": func(p *link.Problem, _ *mat.Dense) {
			p.Candidates = strings.Split("aabbccddeeffgghhiijj", "")
			p.Rate = new(0.1)
		},
		"cannot both be right": func(p *link.Problem, _ *mat.Dense) {
			p.Candidates = make([]string, 20)
			p.Trusted = slices.Repeat([]bool{true}, 20)
		},
		"Response: is constant":          func(p *link.Problem, _ *mat.Dense) { clear(p.Response) },
		"row 4, column 1: NaN":           func(_ *link.Problem, a *mat.Dense) { a.Set(4, 1, math.NaN()) },
		"column 2: constant":             func(_ *link.Problem, a *mat.Dense) { a.SetCol(2, make([]float64, 20)) },
		"columns 0, 2: linearly depende": func(_ *link.Problem, a *mat.Dense) { a.SetCol(2, mat.Col(nil, 0, a)) },
		"too few rows":                   func(p *link.Problem, a *mat.Dense) { p.Design, p.Response = a.Slice(0, 5, 0, 3), p.Response[:5] },
	} {
		p := simulate(plant.Source(1), 20, 3, 1)
		spoil(&p, p.Design.(*mat.Dense))
		_, err := link.Solve(t.Context(), p, nil)
		_, typed := errors.AsType[*homsense.InputError](err)
		if !typed || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkRows(b *testing.B) {
	for _, block := range []int{0, 10} {
		for _, rows := range []int{250_000, 1_000_000} {
			b.Run(fmt.Sprintf("rows=%d,block=%d", rows, block), func(b *testing.B) {
				rng := plant.Source(1)
				p := mislink(rng, simulate(rng, rows, 20, 15), 0.5, block)
				b.ReportAllocs()
				for b.Loop() {
					b.ReportMetric(solve(b, p).Coefficients[20], "slope-of-20")
				}
			})
		}
	}
}
