package assess

import (
	"context"

	"github.com/homsense/homsense/internal/solver/search"
)

// Among assesses an answer that no search over cells stands behind, by its false alarms and by the other
// minima that its solver knows of. all says that those hold every rival. The subject needs no problem and no outcome.
func Among(ctx context.Context, s Subject, best search.Candidate, others []search.Candidate, all bool) Report {
	r := Report{Best: best, Freedom: s.Freedom, Evidence: new(s.Weigh(best)), Complete: all, Settled: all}
	r.Rivals = r.rivalsAmong(others, Listed)
	if all || ctx.Err() != nil {
		return r
	}
	asymmetric := s.Asymmetric()
	if len(r.Rivals) == 0 {
		r.Rivals = r.rivalsAmong(s.Suspects(best, asymmetric), Listed)
	}
	r.Settled = asymmetric && r.overwhelms(false) && ctx.Err() == nil
	return r
}
