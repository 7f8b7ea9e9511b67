package link_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/dev/plant"
	"github.com/homsense/homsense/internal/dev/searchtest"
	"github.com/homsense/homsense/link"
)

func drawKind(name string, family link.Family, seed, rows int) link.Problem {
	kinds := plant.LinkedKinds()
	kind := kinds[slices.IndexFunc(kinds, func(k plant.LinkedKind) bool { return k.Name == name })]
	design, response := kind.Draw(plant.Source(seed), rows)
	return link.Problem{Design: design, Response: response, Family: family}
}

// familyCases are the kinds whose model is a family's own, with their true coefficients.
var familyCases = []struct {
	kind   string
	family link.Family
	truth  []float64
}{
	{"gaussian", link.Gaussian, []float64{1, 2, -1}},
	{"yes or no", link.Binomial, []float64{0, 2, -1}},
	{"counts", link.Poisson, []float64{0.4, 0.8, -0.4}},
	{"waits", link.Gamma, []float64{0.4, 0.8, -0.4}},
}

func missOf(r *link.Result, truth []float64) float64 {
	return floats.Distance(r.Coefficients, truth, 2) / floats.Norm(truth, 2)
}

func warns(r *link.Result, code string) bool {
	return slices.ContainsFunc(r.Warnings, func(w homsense.Warning) bool { return w.Code == code })
}

func TestWithNoWrongLinkEachFamilyAgreesWithR(t *testing.T) {
	if _, err := exec.LookPath("Rscript"); err != nil {
		t.Skip("it needs R")
	}
	for _, c := range familyCases {
		p := drawKind(c.kind, c.family, 1, 500)
		p.Rate = new(0.0)
		var text strings.Builder
		for i, y := range p.Response {
			fmt.Fprintln(&text, p.Design.At(i, 0), p.Design.At(i, 1), y)
		}
		path := filepath.Join(t.TempDir(), "table.txt")
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		family := strings.Replace(string(c.family), "gamma", `Gamma("log")`, 1)
		script := fmt.Sprintf(`fit <- glm(V3 ~ V1 + V2, %s, read.table(%q), control = list(epsilon = 1e-15, maxit = 99))
			cat(sprintf("%%.15g", summary(fit)$coefficients[, 1:2]))`, family, filepath.ToSlash(path))
		out, err := exec.CommandContext(t.Context(), "Rscript", "-e", strings.ReplaceAll(script, "\n\t\t\t", "; ")).Output()
		if err != nil {
			t.Fatal(err)
		}
		r := solve(t, p)
		got := slices.Concat(r.Coefficients, r.StandardErrors)
		fields := strings.Fields(string(out))
		for j := range got {
			want, _ := strconv.ParseFloat(fields[j], 64)
			if math.Abs(got[j]/want-1) > 1e-6 {
				t.Errorf("%s: got %v, and R gives %s", c.family, got, out)
				break
			}
		}
	}
}

func TestEachFamilyIsRecoveredAndItsIntervalsCover(t *testing.T) {
	for _, c := range familyCases {
		t.Run(string(c.family), func(t *testing.T) {
			t.Parallel()
			trials := searchtest.Trials(60)
			var miss, covered float64
			for seed := range trials {
				p := drawKind(c.kind, c.family, seed, 3000)
				p.Response = plant.Mislink(plant.Source(-seed), p.Response, func(int) float64 { return 0.3 })
				if c.family == link.Binomial {
					p.Rate = new(0.3)
				}
				r := solve(t, p)
				miss += missOf(r, c.truth) / float64(trials)
				for j, interval := range r.Intervals {
					if interval[0] <= c.truth[j] && c.truth[j] <= interval[1] {
						covered += 1 / float64(3*trials)
					}
				}
			}
			limit := map[bool]float64{true: 0.1, false: 0.05}[c.family == link.Binomial]
			if miss > limit || covered < 0.95-0.45/math.Sqrt(float64(trials)) {
				t.Errorf("error %.3f, covered %.3f", miss, covered)
			}
		})
	}
}

func TestEachFamilyIsRecoveredFromShuffledGroups(t *testing.T) {
	for _, c := range familyCases {
		for _, share := range []float64{0.5, 1} {
			p := mislink(plant.Source(2), drawKind(c.kind, c.family, 2, 12_000), share, 4)
			if c.family == link.Binomial { // two of four swap half of the time, and a full shuffle leaves one in place
				p.Rate = new(share - 0.25)
			}
			r := solve(t, p)
			if missOf(r, c.truth) > 0.1 || r.Method == link.Plain {
				t.Errorf("%s, %v shuffled: %s gives %.3f", c.family, share, r.Method, r.Coefficients)
			}
		}
	}
}

func TestACleanSkewedTableInGroupsGetsThePlainFit(t *testing.T) {
	r := solve(t, mislink(plant.Source(1), drawKind("skewed", link.Gaussian, 1, 3000), 0, 10))
	if !slices.Equal(r.Coefficients, r.LeastSquares) || r.MismatchRate > 0.03 {
		t.Errorf("%s at the rate %v", r.Method, r.MismatchRate)
	}
}

// scored has links that are likelier wrong where the first predictor is large, and the linker's probabilities.
func scored(seed int) (p link.Problem, probabilities []float64) {
	rng := plant.Source(-seed)
	p = drawKind("gaussian", link.Gaussian, seed, 3000)
	for i := range p.Response {
		probabilities = append(probabilities, 1/(1+math.Exp(1.5*p.Design.At(i, 0)-1+rng.NormFloat64())))
	}
	p.Response = plant.Mislink(rng, p.Response, func(i int) float64 { return 1 - probabilities[i] })
	return p, probabilities
}

func TestWhatTheLinkerKnowsUndoesUnevenMistakes(t *testing.T) {
	truth := []float64{1, 2, -1}
	for seed := range 1 + searchtest.Trials(5) {
		p, probabilities := scored(seed)
		uninformed := solve(t, p)
		if uninformed.Verdict == homsense.Reliable && missOf(uninformed, truth) > 0.1 {
			t.Errorf("seed %d: %.3f is reliable", seed, uninformed.Coefficients)
		}
		byProbability, byColumn, withTrusted := p, p, p
		byProbability.Probabilities = probabilities
		byColumn.RateColumns = p.Design.(*mat.Dense).ColView(0)
		withTrusted.Probabilities = probabilities
		withTrusted.Trusted = make([]bool, len(probabilities))
		withTrusted.Trusted[floats.MaxIdx(probabilities)] = true
		for i, informed := range []link.Problem{byProbability, byColumn, withTrusted} {
			r := solve(t, informed)
			if missOf(r, truth) > 0.04 || r.Verdict != homsense.Reliable {
				t.Errorf("seed %d, problem %d: %s gives %.3f, %v", seed, i, r.Method, r.Coefficients, r.Warnings)
			}
		}
	}
}

// withCandidates gives each record three rows, in no order. The given share of the records have no right one.
func withCandidates(seed int, p link.Problem, none float64) (rivals link.Problem, isRight []bool) {
	rng := plant.Source(-seed)
	records := len(p.Response)
	design := mat.NewDense(3*records, 2, nil)
	rivals = link.Problem{Design: design, Response: make([]float64, 3*records), Candidates: make([]string, 3*records)}
	isRight = make([]bool, 3*records)
	for k, row := range rng.Perm(3 * records) {
		record := k % records
		design.SetRow(row, mat.Row(nil, record, p.Design))
		rivals.Candidates[row] = strconv.Itoa(record)
		isRight[row] = k < records && rng.Float64() >= none
		if !isRight[row] {
			record = rng.IntN(records)
		}
		rivals.Response[row] = p.Response[record]
	}
	return rivals, isRight
}

func TestOneOfARecordsCandidatesIsRight(t *testing.T) {
	for _, c := range []struct {
		kind       string
		none, most float64
	}{{"gaussian", 0, 0.02}, {"gaussian", 0.3, 0.03}, {"curved", 0, 0.06}} {
		clean := drawKind(c.kind, link.Gaussian, 3, 1500)
		p, isRight := withCandidates(3, clean, c.none)
		r := solve(t, p)
		totals := map[string]float64{}
		var said, right float64
		for i, probability := range r.Probabilities {
			totals[p.Candidates[i]] += probability
			if probability > 0.5 {
				said += probability
				right += map[bool]float64{true: 1}[isRight[i]]
			}
		}
		miss := newReference(t, clean).miss(r.Coefficients)
		if miss > c.most || math.Abs(r.MismatchRate-(2+c.none)/3) > 0.02 || math.Abs(said/right-1) > 0.05 {
			t.Errorf("%+v: error %.3f at the rate %.3f; said %.0f right of %.0f", c, miss, r.MismatchRate, said, right)
		}
		for record, total := range totals {
			if total > 1+1e-9 {
				t.Fatalf("record %s has %v right links", record, total)
			}
		}
		p.Groups, p.Candidates = p.Candidates, nil
		if !warns(solve(t, p), "try_candidates") {
			t.Errorf("%+v: as groups they get no warning", c)
		}
	}
}

func TestAnUntoldRateIsAskedForAndTheIntervalsAllowForIt(t *testing.T) {
	p := drawKind("weak", link.Gaussian, 1, 3000)
	p.Response = plant.Mislink(plant.Source(2), p.Response, func(int) float64 { return 0.3 })
	r := solve(t, p)
	if r.Verdict != homsense.Doubtful || !warns(r, "unknown_rate") || !slices.Equal(r.Coefficients, r.LeastSquares) {
		t.Fatalf("%s by %s: %v", r.Verdict, r.Method, r.Warnings)
	}
	if r.RateInterval[1] < 0.3 || r.Intervals[1][1] < 2 || len(r.ByRate) < 4 {
		t.Errorf("rates %v, the slope in %v, %d fits", r.RateInterval, r.Intervals[1], len(r.ByRate))
	}
	for _, fit := range r.ByRate {
		if math.Abs(fit.Coefficients[1]*(1-fit.Rate)/r.LeastSquares[1]-1) > 1e-3 {
			t.Errorf("at the rate %v the slope is %v", fit.Rate, fit.Coefficients[1])
		}
	}
}

func TestARateThatTheDataContradictIsWarnedOf(t *testing.T) {
	clean := drawKind("gaussian", link.Gaussian, 1, 2000)
	spoilt := mislink(plant.Source(1), clean, 0.4, 0)
	clean.Rate = new(0.3)
	spoilt.Rate = new(0.05)
	denied := spoilt
	denied.Rate = new(0.0)
	for _, p := range []link.Problem{clean, spoilt, denied} {
		r := solve(t, p)
		if !warns(r, "rate_conflict") || r.Verdict != homsense.Doubtful {
			t.Errorf("the rate %v: %s, %v", *p.Rate, r.Verdict, r.Warnings)
		}
	}
}

func TestAResponseThatWantsAnotherFamilyIsTold(t *testing.T) {
	for _, c := range familyCases {
		r := solve(t, drawKind(c.kind, link.Gaussian, 1, 2000))
		told := slices.ContainsFunc(r.Warnings, func(w homsense.Warning) bool {
			return w.Code == "try_family" && strings.HasSuffix(w.Message, string(c.family))
		})
		if told == (c.family == link.Gaussian) {
			t.Errorf("%s: %v", c.kind, r.Warnings)
		}
	}
}

func TestUnrelatedResponsesAreSeldomReliable(t *testing.T) {
	for seed := range searchtest.Trials(100) {
		rng := plant.Source(seed)
		r := solve(t, mislink(rng, simulate(rng, 10+rng.IntN(300), 2, 0.1), 1, 0))
		if r.Verdict == homsense.Reliable && r.MismatchRate < 0.5 {
			t.Errorf("seed %d: %s gives %.3f at the rate %.3f", seed, r.Method, r.Coefficients, r.MismatchRate)
		}
	}
}

func TestAFewRowsCannotMakeACorrectionReliable(t *testing.T) {
	for seed := range searchtest.Trials(300) {
		rng := plant.Source(seed)
		p := mislink(rng, simulate(rng, 6+rng.IntN(15), 1, 0.25), 0.25, 0)
		if seed%2 == 0 {
			p.Rate = new(0.25)
		}
		r := solve(t, p)
		if r.Verdict == homsense.Reliable && math.Abs(r.Coefficients[1]-1) > 0.2 {
			t.Errorf("seed %d: %s gives the slope %v", seed, r.Method, r.Coefficients[1])
		}
	}
}
