package sense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/certify"
	"github.com/homsense/homsense/internal/solver/pipeline"
	"github.com/homsense/homsense/internal/solver/search"
)

// searchSteps are the default method's steps of the pipeline.
type searchSteps struct {
	problem  Problem
	settings homsense.Settings
	kernels  *kernel.Set

	// opening has the model. With AutoOverlap, Find may replace it by one with fewer pairs.
	opening

	// From Find.
	fit   *fitter
	space space
	posed search.Problem

	// From Assess.
	outcome  *search.Outcome
	findings assess.Report
	choice   choice
}

func prepareSearch(ctx context.Context, p Problem, s homsense.Settings, kernels *kernel.Set) (*searchSteps, error) {
	asked := p
	if p.Overlap == AutoOverlap {
		asked.Overlap = 0
	}
	m, err := newModelWithin(ctx, asked, kernels)
	return &searchSteps{problem: p, settings: s, kernels: kernels, opening: opening{model: m}}, err
}

// NeedsTimeToAssess implements pipeline.Steps.
func (s *searchSteps) NeedsTimeToAssess() bool { return true }

// Find implements pipeline.Steps.
func (s *searchSteps) Find(ctx context.Context) (*pipeline.Proof, error) {
	var err error
	s.opening, err = open(ctx, s.problem, s.model, s.settings, s.kernels)
	if err != nil {
		return nil, err
	}
	s.fit = newFitter(s.model)
	switch {
	case !s.start.Exact():
		s.space = s.chooseSpace(ctx, search.Options{Threads: s.settings.Threads, Seed: s.settings.Seed})
	case s.matchesAllRows(): // an exact start needs a space only to look for rivals in
		s.space.gain = 1
	}
	s.posed = s.searchProblem(s.geometry(s.space.gain), s.start)
	s.posed.Found = s.found

	proof := &pipeline.Proof{Problem: s.posed, Margin: s.margin(), UserObjective: s.userObjective, Restricted: s.space.arbitrary()}
	proof.Convincing = s.convincing()
	if s.problem.Overlap == AutoOverlap && !s.problem.Exhaustive {
		proof.MaxWork = 1 + int64(briefProofWork/s.posed.Cost)
	}
	mayStop := s.settings.StopEarly && !s.problem.Exhaustive && !s.partial
	if mayStop && s.problem.OutOfReach() && s.weigh(s.start).Overwhelming() {
		proof.GiveUp(s.expectedWork() / float64(s.settings.Threads))
	}
	if s.problem.Ordered && s.square() && !s.problem.Signs {
		proof.Shortcut = s.fit.onlyMatching
	}
	return proof, nil
}

// convincing returns the test of whether an answer is far better than chance.
func (s *searchSteps) convincing() func(context.Context, search.Candidate, int64) bool {
	if s.goesByAlarms() {
		return func(_ context.Context, best search.Candidate, _ int64) bool {
			return newFitter(s.model).beatsChance(best.Point)
		}
	}
	unrelated := func(ctx context.Context, seed uint64) (search.Problem, float64) {
		return s.unrelated(ctx, s.space, seed)
	}
	beatsTries := assess.Subject{Settings: s.settings, Unrelated: unrelated}.Convincing()
	return func(ctx context.Context, best search.Candidate, work int64) bool {
		return s.vouchesFor(s.inPlace, best) || beatsTries(ctx, best, work)
	}
}

// goesByAlarms reports whether false alarms stand in for the tries on unrelated data. Those could not be given the finder's effort.
func (s *searchSteps) goesByAlarms() bool { return s.partial || s.hasFewValues() }

// weigh returns the evidence of an answer's matching, or of the rows in place if that is more.
func (s *searchSteps) weigh(c search.Candidate) assess.Evidence {
	e := s.fit.weigh(c)
	if s.vouchesFor(s.inPlace, c) {
		e.Log10FalseAlarms = min(e.Log10FalseAlarms, s.inPlace.Log10FalseAlarms)
	}
	return e
}

// Assess implements pipeline.Steps. The likelihood needs the rivals even if no assessment was asked for.
func (s *searchSteps) Assess(ctx context.Context, outcome *search.Outcome) (err error) {
	s.outcome = outcome
	if s.inPlace == nil && !s.settings.SkipAssessment && !outcome.Best.Exact() {
		s.inPlace = s.checkInPlace(ctx, s.settings)
	}
	subject := assess.Subject{
		Problem:    s.posed,
		Outcome:    outcome,
		Settings:   s.settings,
		Freedom:    s.freedom(),
		Weigh:      s.weigh,
		Asymmetric: s.asymmetric,
	}
	subject.Suspects = func(best search.Candidate, asymmetric bool) []search.Candidate {
		points := s.twins
		if !asymmetric && !s.problem.Signs {
			points = append(points, s.mirrorImage(best.Point))
		}
		return s.fit.polishAll(ctx, points)
	}
	if !s.goesByAlarms() {
		subject.Unrelated = func(ctx context.Context, seed uint64) (search.Problem, float64) {
			return s.unrelated(ctx, s.space, seed)
		}
	}
	s.findings = assess.Report{Best: outcome.Best}
	switch {
	case s.problem.Likelihood:
		s.findings = assess.Run(ctx, subject, likelyRivals, likelyEffort)
	case !s.settings.SkipAssessment:
		s.findings = assess.Run(ctx, subject, assess.Listed, 1)
	}
	s.choice, err = s.fit.choose(ctx, s.findings)
	return err
}

// Report implements pipeline.Steps.
func (s *searchSteps) Report(ctx context.Context) (*Result, *homsense.Certificate, error) {
	r, score, err := s.fit.conclude(s.choice, s.findings, !s.settings.SkipAssessment)
	if err != nil {
		return nil, nil, err
	}
	certify.Issue(&r.Certificate, score, s.claim(ctx))
	r.Assessment = homsense.Skipped
	r.GivenMatching = true
	if !s.settings.SkipAssessment {
		s.warn(ctx, r)
		s.fit.allowForMatching(ctx, r, s.findings.Best, s.settings.Seed)
	}
	s.findings.Judge(&r.Certificate, s.problem.help())
	if r.Verdict == homsense.Reliable && r.GivenMatching { // the time ran out before the noise was known
		r.Verdict = homsense.Unassessed
	}
	r.Evaluations = s.evaluations + s.space.evaluations + s.outcome.Evaluations
	r.Threads = s.settings.Threads
	r.Kernel = s.kernelName()
	return r, &r.Certificate, nil
}

func (s *searchSteps) claim(ctx context.Context) certify.Claim {
	claim := s.outcome.Claim(s.settings.Gap, s.userUnits)
	if s.space.arbitrary() {
		claim.Region = new(s.regionWarning())
	}
	switch {
	case s.problem.Likelihood && ctx.Err() != nil:
		claim.Ending = certify.CutShort
	case s.problem.Likelihood && s.outcome.Proved:
		claim.Ending = certify.NotTheOptimum
	}
	return claim
}

// warn adds what the assessment found, and then any better way to pose the problem.
func (s *searchSteps) warn(ctx context.Context, r *Result) {
	best := s.findings.Best
	s.findings.Certify(ctx, &r.Certificate, s.problem.help())
	if s.partial || s.hasFewValues() && !best.Exact() {
		r.Warnings = append(r.Warnings, s.fit.testChance(best.Point)...)
	}
	if !best.Exact() {
		r.Warnings = append(r.Warnings, s.fit.tryLink(s.inPlace, best)...)
		r.Warnings = append(r.Warnings, s.fit.hints(ctx, s.settings, r, best.Point)...)
	}
}

// onlyMatching stands in for the search where there is one matching, whose fit is the start. The least
// objective is the start's, less the square of the part of its residuals that the design can still explain.
func (f *fitter) onlyMatching(_ context.Context, p search.Problem, o search.Options) search.Outcome {
	cost, _ := f.match(p.Start.Point)
	low, high := f.fine().Enclose(cost, floats.Norm(p.Start.Point, 1))
	step, _ := f.correction(func(p pair) float64 { return f.target(p) - f.fitted[p.row] })
	residualError := math.Sqrt(high) - math.Sqrt(low)
	basisError := float64(f.columns) * (f.drift + f.fine().Relative) * math.Sqrt(high)
	explained := floats.Norm(step, 2) + residualError + basisError
	bound := max(0, low-explained*explained)
	return search.Outcome{Best: p.Start, Bound: bound, Proved: p.Start.Within(bound, o.Gap), Exhausted: true, Evaluations: 1}
}
