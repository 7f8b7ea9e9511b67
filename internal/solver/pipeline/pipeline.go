// Package pipeline is the course that every solve takes: prepare, find, prove, assess, report.
// The packages sense, calibrate and register supply the steps.
package pipeline

import (
	"context"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/input"
	"github.com/homsense/homsense/internal/solver/search"
)

// Steps are one solver's part. A value serves one solve, and carries what each step leaves for the next.
type Steps[Result any] interface {
	// Find looks for a good answer, the incumbent, and poses the proof that none is better.
	// It returns no proof if none is to be attempted.
	Find(ctx context.Context) (*Proof, error)

	// Assess looks for rival answers and tests against chance, if the settings ask for that.
	// The outcome is nil if there was no proof.
	Assess(ctx context.Context, outcome *search.Outcome) error

	// Report puts the answer in the caller's terms, and has certify.Issue fill in its certificate.
	// It returns the result, and the certificate within it.
	Report(ctx context.Context) (*Result, *homsense.Certificate, error)

	// NeedsTimeToAssess reports whether Find and the proof must leave some of the time limit for Assess.
	NeedsTimeToAssess() bool
}

// Prepare checks a problem and puts it in the search's coordinates. The settings have their defaults filled in.
type Prepare[Result any] func(homsense.Settings) (Steps[Result], error)

// Run solves a problem. The engine is where the proof runs: search.Run for this machine's threads, or one that shares it among workers.
func Run[Result any](ctx context.Context, given *homsense.Settings, engine search.Engine, prepare Prepare[Result]) (*Result, error) {
	began := time.Now()
	settings, err := input.Settings(given)
	if err != nil {
		return nil, err
	}
	report := settings.Progress
	if report != nil { // a finder may report too, and need not know when the solve began
		settings.Progress = func(p homsense.Progress) {
			p.Elapsed = time.Since(began)
			report(p)
		}
	}
	steps, err := prepare(settings)
	if err != nil {
		return nil, err
	}
	searching, cancel := reserve(ctx, steps.NeedsTimeToAssess() && !settings.SkipAssessment)
	defer cancel()

	proof, err := steps.Find(searching)
	if err != nil {
		return nil, err
	}
	outcome := prove(searching, proof, engine, settings)
	if err := steps.Assess(ctx, outcome); err != nil {
		return nil, err
	}
	result, certificate, err := steps.Report(ctx)
	if err != nil {
		return nil, err
	}
	warnIfGivenUp(certificate, outcome)
	certificate.Elapsed = time.Since(began)
	return result, nil
}

// An answer that is not proved needs the assessment most. So the search ends early,
// by a tenth of the time that is left or by two seconds, whichever is less.
const (
	reservedShare = 10
	mostReserved  = 2 * time.Second
)

// reserve returns the context for the search.
func reserve(ctx context.Context, needed bool) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited || !needed {
		return ctx, func() {}
	}
	reserved := min(time.Until(deadline)/reservedShare, mostReserved)
	return context.WithDeadline(ctx, deadline.Add(-reserved))
}

// Unassessed is embedded in the steps of a solver that makes no assessment.
type Unassessed struct{}

// Assess implements Steps.
func (Unassessed) Assess(context.Context, *search.Outcome) error { return nil }

// NeedsTimeToAssess implements Steps.
func (Unassessed) NeedsTimeToAssess() bool { return false }
