package subset

import (
	"context"

	"github.com/homsense/homsense/internal/numeric/parallel"
)

// A Panel is a judge for each thread.
type Panel []Judge

// NewPanel makes a judge for each of so many threads.
func NewPanel(threads int, newJudge func() Judge) (p Panel) {
	for range max(threads, 1) {
		p = append(p, newJudge())
	}
	return p
}

// Winners returns a winner for each row from one up to another. Each row has its own, so they do not depend on the threads.
func (p Panel) Winners(ctx context.Context, from, to int) []Winner {
	winners := make([]Winner, to-from)
	parallel.Team(len(p)).OnThreads(ctx, len(winners), func(thread, i int) { winners[i] = p[thread].Best(ctx, from+i) })
	return winners
}
