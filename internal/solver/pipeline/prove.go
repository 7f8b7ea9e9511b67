package pipeline

import (
	"context"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/search"
)

// A Proof is a search that is ready to run.
type Proof struct {
	Problem search.Problem

	// Margin, if positive, is the multiple of the best objective within which the assessment will look for rivals.
	Margin float64

	// MaxWork, if positive, is the most evaluations that the proof gets. It gives up sooner if that is plainly too few.
	MaxWork int64

	// Convincing is as in search.Patience. If it is nil, Settings.StopEarly does not apply.
	Convincing func(ctx context.Context, best search.Candidate, work int64) bool

	// UserObjective converts a sum of squares to the caller's units, for reports of progress.
	UserObjective func(float64) float64

	// Restricted says that the search leaves out some answers, so that the only bound on them all is 0.
	Restricted bool

	// Shortcut, if not nil, settles the matter without a search.
	Shortcut search.Engine

	needed time.Duration // see GiveUp
}

// tokenWork is what a proof gets once it has been given up, in case it is easier than it looks.
const tokenWork = 50 * time.Millisecond

// GiveUp stops the search almost at once. It is for a start that is beyond
// doubt, and a proof whose size alone puts it about so many nanoseconds away.
func (p *Proof) GiveUp(nanoseconds float64) {
	p.MaxWork = 1 + int64(tokenWork/p.Problem.Cost)
	p.Convincing = nil
	p.needed = time.Duration(min(nanoseconds, float64(search.LongestWait)))
}

// prove returns nil if there is no proof to run.
func prove(ctx context.Context, proof *Proof, engine search.Engine, s homsense.Settings) *search.Outcome {
	if proof == nil {
		return nil
	}
	options := search.Options{
		Gap:       s.Gap,
		Threads:   s.Threads,
		Seed:      s.Seed,
		MaxWork:   proof.MaxWork,
		Impatient: proof.MaxWork > 0,
		Patience:  patience(ctx, proof, s),
		Margin:    proof.Margin,
		Shelve:    proof.Margin > 0 && !s.SkipAssessment,
	}
	if s.Progress != nil {
		options.Progress = func(objective, bound, explored float64) {
			if proof.Restricted {
				bound = 0
			}
			s.Progress(homsense.Progress{
				Objective:  proof.UserObjective(objective),
				LowerBound: proof.UserObjective(bound),
				Explored:   explored,
			})
		}
	}
	if proof.Shortcut != nil {
		engine = proof.Shortcut
	}
	outcome := engine(ctx, proof.Problem, options)
	if !outcome.Exhausted && ctx.Err() == nil {
		outcome.Needed = max(outcome.Needed, proof.needed)
	}
	return &outcome
}
