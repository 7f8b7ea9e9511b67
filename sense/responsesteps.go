package sense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/certify"
	"github.com/homsense/homsense/internal/solver/joint"
	"github.com/homsense/homsense/internal/solver/pipeline"
	"github.com/homsense/homsense/internal/solver/search"
)

// A search's axes are the unknowns times the responses. docs/responses.md has the times behind these limits.
const (
	// Up to so many it is quick, and is preferred to an enumeration; and past so many it is not attempted.
	quickAxes = 6
	mostAxes  = 12

	// Nor is it past so many pairings of a row with a value, when one evaluation takes too long.
	mostPairings = 1e6
)

// responseSteps are the pipeline's steps for several responses.
type responseSteps struct {
	*jointModel
	problem  Problem
	settings homsense.Settings
	kernels  *kernel.Set

	// From Find.
	fit         *joint.Fitter
	found       joint.Findings
	space       space
	posed       *search.Problem // nil unless the cells are searched
	enumerated  bool
	cutShort    bool
	evaluations int64

	// From Assess.
	outcome  *search.Outcome
	findings assess.Report
}

func prepareResponses(ctx context.Context, p Problem, s homsense.Settings, kernels *kernel.Set) (pipeline.Steps[Result], error) {
	columns, err := p.responseColumns(s)
	if err != nil {
		return nil, err
	}
	if len(columns) == 1 {
		steps, err := prepare(ctx, p.withValues(columns[0]), s, kernels)
		return oneResponse{steps}, aboutResponses(err)
	}
	m, err := newJointModel(ctx, p, columns, kernels)
	return &responseSteps{jointModel: m, problem: p, settings: s, kernels: kernels}, aboutResponses(err)
}

// oneResponse is the steps for Values, where those were given as Responses.
type oneResponse struct{ pipeline.Steps[Result] }

// Report implements pipeline.Steps.
func (s oneResponse) Report(ctx context.Context) (*Result, *homsense.Certificate, error) {
	r, certificate, err := s.Steps.Report(ctx)
	if err == nil {
		own := Response{Coefficients: r.Coefficients, StandardErrors: r.StandardErrors, Residuals: r.Residuals, Noise: r.Noise, Weight: 1}
		r.Responses = []Response{own}
	}
	return r, certificate, aboutResponses(err)
}

// NeedsTimeToAssess implements pipeline.Steps.
func (s *responseSteps) NeedsTimeToAssess() bool { return true }

// Find implements pipeline.Steps.
func (s *responseSteps) Find(ctx context.Context) (*pipeline.Proof, error) {
	_, fewMatchings := s.joint.CanEnumerate()
	quick := fewMatchings || s.canSearch() && s.joint.Axes() <= quickAxes
	s.fit = joint.NewFitter(s.joint)
	options := joint.Options{Threads: s.settings.Threads, Seed: s.settings.Seed, Brief: quick, Alone: s.alone(s.settings, &s.evaluations)}
	s.found = s.fit.Find(ctx, options)
	if s.problem.Weights == nil {
		if err := s.reweigh(ctx); err != nil {
			return nil, aboutResponses(err)
		}
	}
	proof := s.pose(ctx)
	s.cutShort = ctx.Err() != nil
	return proof, nil
}

func (s *responseSteps) canSearch() bool {
	return s.joint.Axes() <= mostAxes && s.joint.Pairings() <= mostPairings
}

// reweigh weights the responses by their noise, if that gives a far better matching than their spread does.
func (s *responseSteps) reweigh(ctx context.Context) error {
	factors, z := s.fit.Reweigh(ctx, s.found)
	if factors == nil {
		return nil
	}
	before := s.scales
	if err := s.setRoots(floats.MulTo(factors, factors, s.roots)); err != nil {
		return err
	}
	for j, scale := range s.scales {
		floats.Scale(scale/before[j], s.part(z, j))
	}
	s.evaluations += s.fit.Evaluations
	s.fit = joint.NewFitter(s.joint)
	s.found = joint.Findings{Best: s.fit.Polish(ctx, z), InPlace: s.found.InPlace}
	return nil
}

// pose returns the proof that suits the problem's size, or nil if none is within reach.
func (s *responseSteps) pose(ctx context.Context) *pipeline.Proof {
	settled := func(o search.Outcome) *pipeline.Proof {
		return &pipeline.Proof{Shortcut: func(context.Context, search.Problem, search.Options) search.Outcome { return o }}
	}
	mightEnumerate, fewMatchings := s.joint.CanEnumerate()
	if s.found.Best.Exact() {
		s.enumerated = fewMatchings
		s.space.gain = 1 // nothing fits better, in any region
		return settled(search.Outcome{Best: s.found.Best, Proved: true})
	}
	if !mightEnumerate && !s.canSearch() {
		return nil
	}
	s.space = s.each[0].chooseSpace(ctx, search.Options{Threads: s.settings.Threads, Seed: s.settings.Seed})
	limits := s.limits(s.space.gain)
	if fewMatchings || mightEnumerate && s.joint.Axes() > quickAxes {
		o := s.fit.Enumerate(ctx, s.found.Best, s.settings.Gap, limits)
		s.found.Best = o.Best
		if o.Proved || o.Exhausted && !s.canSearch() { // the cells resolve finer differences
			s.enumerated = true
			return settled(o)
		}
		s.evaluations += o.Evaluations
	}
	if !s.canSearch() {
		return nil
	}
	s.posed = new(s.joint.SearchProblem(s.kernels, limits, s.found.Best))
	s.posed.Found = s.weigh(s.found.Best).Overwhelming()
	return &pipeline.Proof{
		Problem: *s.posed,
		Margin:  assess.Margin(s.joint.Freedom()),
		Convincing: func(_ context.Context, c search.Candidate, _ int64) bool {
			return s.weigh(c).Log10FalseAlarms <= assess.Sure
		},
		UserObjective: func(objective float64) float64 { return objective * s.unit * s.unit },
		Restricted:    s.space.arbitrary(),
	}
}

func (s *responseSteps) weigh(c search.Candidate) assess.Evidence {
	return s.fit.Weigh(c, s.found.InPlace)
}

// Assess implements pipeline.Steps.
func (s *responseSteps) Assess(ctx context.Context, outcome *search.Outcome) error {
	s.outcome = outcome
	best := s.found.Best
	if outcome != nil {
		best = outcome.Best
	}
	subject := assess.Subject{Settings: s.settings, Freedom: s.joint.Freedom(), Weigh: s.weigh, Asymmetric: s.each[0].asymmetric}
	subject.Suspects = func(best search.Candidate, asymmetric bool) []search.Candidate {
		if asymmetric {
			return s.found.Others
		}
		return append(s.found.Others, s.fit.Polish(ctx, s.mirrorImage(best)))
	}
	switch {
	case s.settings.SkipAssessment:
		s.findings = assess.Report{Best: best}
	case s.posed != nil && outcome.Proved: // or else a search for rivals would not end either
		subject.Problem = *s.posed
		subject.Outcome = outcome
		s.findings = assess.Run(ctx, subject, assess.Listed, 1)
	case s.enumerated:
		rivals, all := s.fit.Rivals(ctx, best, assess.Margin(subject.Freedom))
		s.findings = assess.Among(ctx, subject, best, rivals, all)
	default:
		s.findings = assess.Among(ctx, subject, best, nil, false)
	}
	return nil
}

// Report implements pipeline.Steps.
func (s *responseSteps) Report(ctx context.Context) (*Result, *homsense.Certificate, error) {
	r, score, err := s.result(s.fit, s.findings.Best)
	if err != nil {
		return nil, nil, aboutResponses(err)
	}
	r.Uncertain = s.uncertain(r.Matches)
	for _, c := range s.findings.Rivals {
		if other, otherScore, err := s.result(s.fit, c); err == nil {
			r.Alternatives = append(r.Alternatives, Alternative{otherScore.Objective(), other.allCoefficients()})
		}
	}
	certify.Issue(&r.Certificate, score, s.claim())
	r.Assessment = homsense.Skipped
	if !s.settings.SkipAssessment {
		s.findings.Certify(ctx, &r.Certificate, s.problem.help())
		if !s.findings.Best.Exact() && !(s.findings.Evidence.Log10FalseAlarms < convincing) {
			r.Warnings = append(r.Warnings, notSignificant("", s.problem))
		}
	}
	s.findings.Judge(&r.Certificate, s.problem.help())
	r.Evaluations = s.evaluations + s.space.evaluations + s.fit.Evaluations
	r.Threads = s.settings.Threads
	r.Kernel = "go"
	if s.outcome != nil {
		r.Evaluations += s.outcome.Evaluations
	}
	if s.posed != nil {
		r.Kernel = s.kernels.CloudName(len(s.each))
	}
	return r, &r.Certificate, nil
}

func (s *responseSteps) claim() certify.Claim {
	if s.outcome == nil {
		return certify.Unproved(s.cutShort)
	}
	claim := s.outcome.Claim(s.settings.Gap, func(norm float64) float64 { return norm * s.unit })
	if s.space.arbitrary() {
		claim.Region = new(s.each[0].regionWarning())
	}
	return claim
}

// uncertain marks the matches that a small change would undo, or that a close rival does not share.
func (s *responseSteps) uncertain(matches []homsense.Match) []bool {
	best := s.findings.Best
	noise := math.Sqrt(best.Objective / float64(s.joint.Freedom()))
	byPlace := s.fit.Uncertain(best, assess.Swap(noise+best.Rounding))
	for _, rival := range s.findings.Contenders() {
		for place, row := range rival.Matching {
			byPlace[place] = byPlace[place] || row != best.Matching[place]
		}
	}
	first := s.each[0]
	places := placesOf(first.valueOf, len(first.problem.Values))
	marks := make([]bool, len(matches))
	for i, match := range matches {
		marks[i] = byPlace[places[match[1]]]
	}
	return marks
}
