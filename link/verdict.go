package link

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense"
)

// These are distances between fits, as relative gives them.
const (
	// harmlessChange is the most that an untold rate may change a reliable answer.
	harmlessChange = 0.08

	// A reliable answer may owe so much error to the wrong links: the first if their share was estimated, and the second if it was given.
	mostAddedError, mostAddedErrorIfGiven = 0.065, 0.15
)

// conflictMargin is how far a given rate may be from what the data show, beyond chance.
const conflictMargin = 0.05

// judge adds the warnings and the verdict. change is how far the highest rate that is possible would move the answer.
func (a *analysis) judge(ctx context.Context, r *Result, change float64) {
	warn := func(code, message string) {
		r.Warnings = append(r.Warnings, homsense.Warning{Code: code, Message: message})
	}
	const help = "stronger predictors, more rows or trusted rows would help"
	if !a.converged || ctx.Err() != nil {
		warn("not_converged", "the fit did not settle, so the coefficients and their intervals may be wrong")
	}
	if a.looksLikeCandidates() {
		warn("try_candidates", "the rows of a group have the same predictors or the same response, so no shuffle among them could matter; "+
			"if they are rival links of one record, give that column as --candidates")
	}
	family, why := a.betterFamily(ctx)
	if why != "" {
		warn("try_family", fmt.Sprintf("%s; try --family %s", why, family))
	}
	limit := mostAddedError
	if a.given != nil {
		limit = mostAddedErrorIfGiven
	}
	switch {
	case a.outOfTime(ctx):
	case !a.related:
		warn("not_significant", "the fit is no better than chance, so it says nothing of the relation or of the links; "+help)
	case a.untold && change > harmlessChange:
		warn("unknown_rate", fmt.Sprintf("the data cannot tell wrong links from noise: any share from %s to %s would suit them, "+
			"and the least was assumed; give the share with --rate", percent(r.RateInterval[0]), percent(r.RateInterval[1])))
	case a.covariance == nil || a.addedError > limit || a.method == Corrected && floats.Sum(a.right) < float64(a.n+leastFreedom):
		warn("ambiguous", "the wrong links leave the coefficients uncertain, as the intervals show; "+help)
	}
	a.judgeFloor(warn)

	r.Verdict = homsense.Reliable
	switch {
	case ctx.Err() != nil:
		r.Verdict = homsense.Unassessed
	case !a.related:
		r.Verdict = homsense.Unreliable
	case r.Warnings != nil:
		r.Verdict = homsense.Doubtful
	}
}

// judgeFloor warns where the links that look wrong do not bear the answer out.
func (a *analysis) judgeFloor(warn func(code, message string)) {
	f := a.floor
	least, _ := a.links.limits()
	shown := !a.isYesOrNo() && f.isStrong(1)
	switch {
	case a.method == GroupSums || a.flexible == nil:
	case a.given != nil && *a.given > f.upper+conflictMargin:
		warn("rate_conflict", fmt.Sprintf("%s of the links were said to be wrong, but the data allow at most %s; "+
			"the fit may be corrected too far",
			percent(*a.given), percent(f.upper)))
	case a.given != nil && shown && *a.given < f.rate-toldErrors*f.doubt-conflictMargin:
		warn("rate_conflict", fmt.Sprintf("%s of the links were said to be wrong, but about %s look so; the fit may be corrected too little",
			percent(*a.given), percent(f.rate)))
	case shown && f.uneven && a.method != Mixture && f.upper > least+harmlessChange:
		warn("nonrandom_mismatches", "the links that look wrong follow a pattern, which random ones would not; "+
			"if some rows are likelier wrong than others, say which with --rate-columns or --probability")
	}
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

// betterFamily returns one that suits a response which was taken for Gaussian, and why; or no reason.
func (a *analysis) betterFamily(ctx context.Context) (family Family, why string) {
	if a.family != Gaussian || a.outOfTime(ctx) {
		return "", ""
	}
	part := *a.pilot()
	part.y = slices.Clone(part.y)
	counts := true
	const rounding = 1e-6 // of undoing the standardisation
	for i, y := range part.y {
		y = a.mean + a.spread*y
		counts = counts && math.Abs(y-math.Round(y)) < rounding
		part.y[i] = y
	}
	least := floats.Min(part.y)
	switch {
	case counts && math.Round(least) == 0 && math.Round(floats.Max(part.y)) == 1:
		return Binomial, "the response is 0 or 1, which a straight line suits poorly"
	case counts && least > -rounding:
		family = Poisson
		why = "the response is a count, and grows by factors more than by steps"
	case least > 0:
		family = Gamma
		why = "the response is positive, and grows by factors more than by steps"
	default:
		return "", ""
	}
	if !part.prefersLogLink(ctx) {
		return "", ""
	}
	return family, why
}

// prefersLogLink reports whether a response that is never negative is skewed, and fitted clearly better by an exponential than by a line.
func (d *records) prefersLogLink(ctx context.Context) bool {
	const leastSkew, clearly = 1, 0.95
	floats.Scale(1/stat.Mean(d.y, nil), d.y)
	if stat.Skew(d.y, nil) < leastSkew {
		return false
	}
	squares := func(family Family) float64 {
		d.family = family
		z, _, _ := equation{records: d, targets: d.y}.solve(ctx, make([]float64, d.n))
		return math.Pow(floats.Distance(d.y, d.means(z), 2), 2)
	}
	return squares(Poisson) < clearly*squares(Gaussian)
}
