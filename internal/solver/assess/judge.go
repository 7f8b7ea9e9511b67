package assess

import (
	"slices"
	"strings"

	"github.com/homsense/homsense"
)

const (
	// overwhelming is the log₁₀ of false alarms that leaves room for the count to be ten million times too low.
	// Unrelated data are then not tried, and a search for rivals need not have run to its end.
	overwhelming = Sure - 7

	// overwhelmingRatio is how many times the objective must be below the reach of unrelated data for the same.
	// The residuals are then half as large.
	overwhelmingRatio = 4
)

// Evidence is what a solver can say of an answer without a search. The zero value is no evidence.
type Evidence struct {
	// Log10FalseAlarms is as Matching gives it. It may err upwards.
	Log10FalseAlarms float64

	// Floor is the objective that rounding the data would leave. A closer fit is luck, as whole numbers often have.
	Floor float64
}

// Overwhelming reports whether the evidence is far beyond what is needed.
func (e Evidence) Overwhelming() bool { return e.Log10FalseAlarms <= overwhelming }

// doubts are the warnings that make an answer doubtful, beside those that advise another way to pose the problem.
var doubts = []string{"ambiguous", "thin_evidence", "underdetermined", "scale_at_limit", "hidden_noise"}

// Judge sets the verdict. It comes last: after Certify, and after the solver's own warnings. The report is
// not looked at if the assessment was skipped. If the evidence is thin Judge adds a warning, which ends with the help.
func (r Report) Judge(c *homsense.Certificate, help string) {
	insignificant := func(w homsense.Warning) bool { return w.Code == "not_significant" }
	doubting := func(w homsense.Warning) bool {
		return slices.Contains(doubts, w.Code) || strings.HasPrefix(w.Code, "try_")
	}
	switch {
	case c.Assessment == homsense.Skipped:
		c.Verdict = homsense.Unassessed
	case slices.ContainsFunc(c.Warnings, insignificant):
		c.Verdict = homsense.Unreliable
	case slices.ContainsFunc(c.Warnings, doubting):
		c.Verdict = homsense.Doubtful
	case r.thin():
		c.Verdict = homsense.Doubtful
		c.Warnings = append(c.Warnings, homsense.Warning{Code: "thin_evidence", Message: r.whyThin() + "; " + help})
	case !r.farBetterThanChance() || !r.Settled:
		c.Verdict = homsense.Unassessed
	case c.Status == homsense.OptimalInRegion && !r.overwhelms(true): // the rivals were sought in that region too
		c.Verdict = homsense.Unassessed
	default:
		c.Verdict = homsense.Reliable
	}
}

// thin reports whether the answer was tested against chance, and is not far better.
func (r Report) thin() bool {
	tested := len(r.Unrelated) > 0 || r.Evidence != nil && (r.Best.Exact() || r.Complete || r.fewAlarms(Chance))
	return tested && !r.farBetterThanChance()
}

func (r Report) whyThin() string {
	if r.Best.Exact() || r.credible() > r.Best.Objective {
		return "the data are so few, or so coarsely rounded, that unrelated data might fit as closely by chance"
	}
	return "the fit is better than unrelated data would give, but not by much"
}

// farBetterThanChance asks, of the tries, the lead that would rule out a rival.
func (r Report) farBetterThanChance() bool {
	return r.fewAlarms(Sure) || r.beatsTries(Close(r.Freedom))
}

// overwhelms reports whether the evidence is far beyond what is needed. The tries after an unproved search are too hurried to show that.
func (r Report) overwhelms(proved bool) bool {
	return r.fewAlarms(overwhelming) || proved && r.beatsTries(max(overwhelmingRatio, Close(r.Freedom)))
}

func (r Report) fewAlarms(limit float64) bool {
	return r.Evidence != nil && r.Evidence.Log10FalseAlarms <= limit
}

func (r Report) beatsTries(ratio float64) bool {
	return len(r.Unrelated) > 0 && ratio*r.credible() < byChance(r.Unrelated)
}

// credible returns the objective, raised to the floor.
func (r Report) credible() float64 {
	if r.Evidence == nil {
		return r.Best.Objective
	}
	return max(r.Best.Objective, r.Evidence.Floor)
}
