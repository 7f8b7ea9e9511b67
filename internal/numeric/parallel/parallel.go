// Package parallel runs the steps of a loop on several threads.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Team is a number of threads. A job that writes only its own results gives the same on any number.
type Team int

// OnThreads runs the jobs from 0 to count−1, but starts none once the context has ended.
// A job is told its thread, from 0, so that it can use that thread's memory.
func (t Team) OnThreads(ctx context.Context, count int, job func(thread, index int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for thread := range max(1, min(int(t), count)) {
		group.Go(func() {
			for index := int(next.Add(1)) - 1; index < count && ctx.Err() == nil; index = int(next.Add(1)) - 1 {
				job(thread, index)
			}
		})
	}
	group.Wait()
}

// Each is OnThreads for jobs that share no memory.
func (t Team) Each(ctx context.Context, count int, job func(index int)) {
	t.OnThreads(ctx, count, func(_, index int) { job(index) })
}

// Split is Each for ranges of the given size.
func (t Team) Split(ctx context.Context, count, size int, job func(from, to int)) {
	t.Each(ctx, (count+size-1)/size, func(i int) { job(i*size, min(count, (i+1)*size)) })
}
