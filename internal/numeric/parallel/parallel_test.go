package parallel

import (
	"context"
	"slices"
	"testing"
)

func TestSplitVisitsEachIndexOnce(t *testing.T) {
	for _, threads := range []Team{0, 1, 3, 100} {
		visits := make([]int, 23)
		threads.Split(t.Context(), len(visits), 5, func(from, to int) {
			for i := from; i < to; i++ {
				visits[i]++
			}
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, 23)) {
			t.Errorf("%d threads made the visits %v", threads, visits)
		}
	}
}

func TestNoJobStartsOnceTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	started := 0
	Team(1).Each(ctx, 10, func(int) {
		started++
		cancel()
	})
	if started != 1 {
		t.Errorf("%d jobs started", started)
	}
}
