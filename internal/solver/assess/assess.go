// Package assess says whether a best fit should be believed: whether a distinct
// answer fits nearly as well, and whether unrelated data would, by trial or by
// the number of false alarms. docs/assessment.md has the reasoning.
package assess

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/search"
)

const (
	// Listed is the most alternatives that a result has.
	Listed = 12

	// odds is how much likelier one explanation must be than another to rule it out.
	odds = 20

	// The limits on Close. The lower is from trials.
	leastClose, mostClose = 1.5, 100

	// tie is the ratio of objectives up to which, printed to three digits, a rival fits just as well.
	tie = 1.005

	// An assessment may cost these multiples of the search's work, or the times if those are more.
	rivalShare, chanceShare = 0.8, 0.7
	rivalTime, chanceTime   = 12 * time.Millisecond, 10 * time.Millisecond
)

// Close returns the multiple of the best objective within which a rival cannot be
// ruled out, for so many degrees of freedom. With few, that is the likelihood ratio.
// With many, matching makes the residuals far from independent, and the lower limit holds.
func Close(freedom int) float64 {
	return min(mostClose, max(leastClose, math.Pow(odds, 2/float64(max(freedom, 1)))))
}

// Margin returns the multiple within which rivals are listed: a third more than Close.
func Margin(freedom int) float64 { return Close(freedom) * 4 / 3 }

// Swap returns the rise in the objective within which another matching cannot be
// ruled out, for noise with the given standard deviation.
func Swap(noise float64) float64 { return 2 * math.Log(odds) * noise * noise }

// Subject is a search to assess.
type Subject struct {
	Problem  search.Problem
	Outcome  *search.Outcome
	Settings homsense.Settings
	Freedom  int

	// Unrelated draws data of the same shape and poses it, with the factor that
	// takes its objective to the subject's units. Calls may run concurrently.
	// It is nil if the solver has its own test against chance.
	Unrelated func(ctx context.Context, seed uint64) (p search.Problem, scale float64)

	// Weigh, if not nil, gives the solver's own evidence for an answer. Without that an exact fit is never reliable.
	Weigh func(search.Candidate) Evidence

	// Asymmetric, if not nil, reports whether the problem has no symmetry that would make a rival.
	// Without that an answer is reliable only if the search for rivals ran to its end.
	Asymmetric func() bool

	// Suspects, if not nil, returns local minima that the solver has reason to think may be rivals of the best.
	// It is called if the search for rivals was cut short and found none, with what Asymmetric said.
	Suspects func(best search.Candidate, asymmetric bool) []search.Candidate
}

// budget returns the work that is a share of the search's, or that takes the given time if that is more.
func (s Subject) budget(share float64, least time.Duration) int64 {
	return max(int64(share*float64(s.Outcome.Work)), int64(least/s.Problem.Cost))
}

// Report is what an assessment found.
type Report struct {
	Best   search.Candidate
	Rivals []search.Candidate

	// Unrelated holds the best objectives of unrelated data.
	Unrelated []float64

	// Evidence is nil if the solver gave none.
	Evidence *Evidence

	Freedom  int
	Complete bool

	// Settled says that a rival is unlikely to have been missed, although the assessment may not be Complete.
	Settled bool
}

// Run looks for rivals and tries unrelated data. The rivals get so many times the usual effort.
func Run(ctx context.Context, s Subject, rivals int, effort int64) Report {
	r := Report{Best: s.Outcome.Best, Freedom: s.Freedom, Evidence: s.weigh()}
	tested := s.Settings.SkipAssessment || r.Best.Exact() || s.Unrelated == nil || r.fewAlarms(overwhelming)
	if !tested {
		r.Unrelated = s.tryUnrelated(ctx)
		tested = len(r.Unrelated) > 0
	}
	var surveyed bool
	r.Rivals, surveyed = s.survey(ctx, rivals, effort)
	if s.Outcome.Best.Objective < r.Best.Objective {
		r.Best = s.Outcome.Best
		r.Evidence = s.weigh()
	}
	r.Complete = surveyed && tested
	r.Settled = surveyed
	if surveyed || s.Settings.SkipAssessment || ctx.Err() != nil {
		return r
	}
	asymmetric := s.Asymmetric != nil && s.Asymmetric()
	if len(r.Rivals) == 0 && s.Suspects != nil {
		r.Rivals = r.rivalsAmong(s.Suspects(r.Best, asymmetric), rivals)
	}
	r.Settled = asymmetric && r.overwhelms(s.Outcome.Proved) && ctx.Err() == nil
	return r
}

// survey looks for rivals. After a search that was cut short it cannot end either, and leaves half of the time to the other checks.
func (s Subject) survey(ctx context.Context, rivals int, effort int64) (found []search.Candidate, complete bool) {
	deadline, limited := ctx.Deadline()
	if limited && !s.Outcome.Proved && !s.Outcome.Exhausted {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	return s.Outcome.Rivals(ctx, rivals, effort*s.budget(rivalShare, rivalTime))
}

func (s Subject) weigh() *Evidence {
	if s.Weigh == nil || s.Settings.SkipAssessment {
		return nil
	}
	return new(s.Weigh(s.Outcome.Best))
}

// rivalsAmong returns up to so many candidates that are within the margin, and distinct from the best and from each other.
func (r Report) rivalsAmong(candidates []search.Candidate, most int) (rivals []search.Candidate) {
	byObjective := func(a, b search.Candidate) int { return cmp.Compare(a.Objective, b.Objective) }
	for _, c := range slices.SortedStableFunc(slices.Values(candidates), byObjective) {
		if len(rivals) == most || c.Objective > r.Best.Ceiling(Margin(r.Freedom)) {
			break
		}
		same := func(other search.Candidate) bool { return floats.Distance(c.Point, other.Point, 2) < r.Best.Apart() }
		if !same(r.Best) && !slices.ContainsFunc(rivals, same) {
			rivals = append(rivals, c)
		}
	}
	return rivals
}

// Contenders returns the rivals that cannot be ruled out.
func (r Report) Contenders() []search.Candidate {
	limit := r.Best.Ceiling(Close(r.Freedom))
	i := slices.IndexFunc(r.Rivals, func(c search.Candidate) bool { return c.Objective > limit })
	if i >= 0 {
		return r.Rivals[:i]
	}
	return r.Rivals
}

// Certify adds the findings to a certificate. Each warning ends, after a semicolon,
// with what would make the answer surer: the usual help, unless there is a tie.
func (r Report) Certify(ctx context.Context, c *homsense.Certificate, usual string) {
	warn := func(code, message string) {
		c.Warnings = append(c.Warnings, homsense.Warning{Code: code, Message: message})
	}
	contenders := r.Contenders()
	if len(contenders) > 0 {
		how := "just as well"
		help := "a design or shape with less symmetry would help"
		ratio := contenders[0].Objective / r.Best.Objective
		if !r.Best.Exact() && ratio > tie {
			how = fmt.Sprintf("nearly as well (%.3g times the objective)", ratio)
			help = usual
		}
		warn("ambiguous", "a distinct answer fits "+how+", so the data do not settle which is right; "+help)
	}
	if len(r.Unrelated) > 0 && r.Best.Objective >= byChance(r.Unrelated) {
		warn("not_significant", fmt.Sprintf(
			"unrelated data of the same shape fit about as well (at best %.3g times the objective, in %d tries), "+
				"so the fit is no evidence of a relation; %s",
			slices.Min(r.Unrelated)/r.Best.Objective, len(r.Unrelated), usual))
	}
	c.Assessment = homsense.Complete
	if !r.Complete {
		c.Assessment = homsense.Partial
		if ctx.Err() != nil || c.Status == homsense.Stopped && !r.Settled {
			warn("assessment_cut_short", "the assessment was cut short with the search, so a rival answer or a chance fit may have been missed")
		}
	}
}
