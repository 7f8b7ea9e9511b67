package search

import (
	"context"
	"runtime"
	"time"
)

// Patience says when a search may give up a proof that cannot end in time. docs/proof.md has the reasoning.
type Patience struct {
	// Limit is the time that the search has.
	Limit time.Duration

	// Convincing reports whether an answer is so much better than chance that the search need not look for
	// another. It may spend about so much work.
	Convincing func(ctx context.Context, best Candidate, work int64) bool
}

// These were chosen by trial, on proofs that take from a tenth of the limit to many times it.
const (
	// A proof is out of reach if it needs so many times the limit.
	safetyFactor = 2

	// The first look comes after one part in so many of the limit, and each further one after twice as long as the last.
	firstLookParts = 20

	// An estimate aims to take one part in so many of the limit, and is cut short at twice that.
	estimateParts = 200

	// The test against chance may take one part in so many.
	chanceParts = 40

	// An incumbent has settled if it has not fallen below this share of what it was at a third of the time so far.
	settledShare = 0.95
	settledParts = 3

	// An estimate is the least of so many samples. Each keeps from leastWidth to mostWidth cells of a level, of about typicalLevels.
	samples               = 2
	leastWidth, mostWidth = 32, 4096
	typicalLevels         = 40
)

// A shared proof is given longer, since workers take time to start. And it is judged by the coordinator's
// cores, which may be slower than the workers', or busy with workers of their own.
const (
	sharedLookParts    = 6
	sharedSafetyFactor = 4 * safetyFactor
)

// LongestWait is what an estimate is cut down to, so that it fits a time.Duration.
const LongestWait = 100 * 365 * 24 * time.Hour

// A watch follows a search's time and incumbent, for its Patience.
type watch struct {
	stopwatch
	nextLook time.Duration

	record    float64       // the last incumbent that was clearly better than the one before
	threads   int           // the most that the proof has had
	changedAt time.Duration // when either last changed

	withinReach bool          // which neither a better incumbent nor more threads can change
	needed      time.Duration // for the proof, once that has been given up
}

// due reports whether it is time for a look: the search has settled, and the last look is long enough ago.
func (w *watch) due(elapsed, firstLook time.Duration, objective float64, threads int) bool {
	if objective < settledShare*w.record {
		w.record = objective
		w.changedAt = elapsed
	}
	if threads > w.threads {
		w.threads = threads
		w.changedAt = elapsed
	}
	if w.withinReach || w.threads == 0 || elapsed < max(firstLook, w.nextLook, settledParts*w.changedAt) {
		return false
	}
	w.nextLook = 2 * elapsed
	return true
}

// A forecast is how long a proof would take.
type forecast struct {
	treeSize
	wait   float64 // in seconds
	safety float64 // the multiple of the limit from which that is out of reach
	pace   float64 // the seconds that an evaluation takes on all of this machine's threads together
}

func (f forecast) outOfReach(p *Patience) bool { return f.wait >= f.safety*p.Limit.Seconds() }

func (f forecast) duration() time.Duration {
	return time.Duration(min(f.wait, LongestWait.Seconds()) * float64(time.Second))
}

// checkPatience is called between rounds. It ends the search if the answer has settled and the proof is out of reach.
func (s *searcher) checkPatience(ctx context.Context) {
	p := s.Patience
	if p == nil || s.finished(ctx) || !s.watch.due(s.watch.elapsed(), p.Limit/firstLookParts, s.best.Objective, s.cores()) {
		return
	}
	if s.givesUp(ctx, p, s.forecast(ctx, p.Limit/estimateParts)) {
		s.MaxWork = max(s.work, 1)
	}
}

// forecastAfterMaxWork notes what a proof would have needed, if Options.MaxWork ended it and it was out of reach anyway.
func (s *searcher) forecastAfterMaxWork(ctx context.Context) {
	p := s.Patience
	if p == nil || s.watch.needed > 0 || ctx.Err() != nil || s.best.Exact() || !s.spent(ctx) {
		return
	}
	f := s.forecast(ctx, min(p.Limit/estimateParts, s.watch.elapsed()/2))
	if f.outOfReach(p) {
		s.watch.needed = f.duration()
	}
}

// givesUp decides on a forecast, and notes the decision.
func (s *searcher) givesUp(ctx context.Context, p *Patience, f forecast) bool {
	if !f.outOfReach(p) {
		s.watch.withinReach = !f.cutShort && f.wait < p.Limit.Seconds()
		return false
	}
	if f.improved || !p.Convincing(ctx, s.best, int64(p.Limit.Seconds()/chanceParts/f.pace)) || ctx.Err() != nil {
		return false
	}
	s.watch.needed = f.duration()
	return true
}

// cores returns how many of this machine's threads can run at once.
func (s *searcher) cores() int { return max(1, min(s.Threads, runtime.GOMAXPROCS(0))) }

// forecast is for a proof on this machine, and aims to take the given time. It errs on
// the short side: of the search's pace so far and the samples' own, it takes the quicker.
func (s *searcher) forecast(ctx context.Context, aim time.Duration) forecast {
	pace := s.watch.elapsed().Seconds() / float64(max(s.evaluations, 1))
	freePace := pace * s.watch.busyShare(s.cores())
	size := s.sampleTree(ctx, s.Patience, aim.Seconds()/pace)
	wait := min(size.evaluations*freePace, size.seconds/float64(s.cores()))
	return forecast{treeSize: size, wait: wait, safety: safetyFactor, pace: pace}
}

// sampleTree returns the least of some estimates of the proof's size. They take about as long as so many evaluations on all threads.
func (s *searcher) sampleTree(ctx context.Context, p *Patience, evaluations float64) treeSize {
	ctx, cancel := context.WithTimeout(ctx, 2*p.Limit/estimateParts)
	defer cancel()
	each := evaluations / float64(max(s.cores(), samples))
	width := int(min(max(each/typicalLevels, leastWidth), mostWidth))
	region := s.Region(s.best.Ceiling(s.Margin))
	var sizes [samples]treeSize
	sampling := startStopwatch()
	s.pool.each(samples, func(t *thread, i int) {
		sizes[i] = s.newSampler(t, region, width, s.Seed+uint64(i)).measure(ctx)
	})
	least := sizes[0]
	for _, size := range sizes[1:] {
		least.evaluations = min(least.evaluations, size.evaluations)
		least.seconds = min(least.seconds, size.seconds)
		least.improved = least.improved || size.improved
		least.cutShort = least.cutShort || size.cutShort
	}
	least.seconds *= sampling.busyShare(min(s.cores(), samples))
	return least
}

// Patient reports whether the proof is to be waited for in any case, so that GivesUp need not be asked.
func (c *Coordinator) Patient() bool { return c.patience == nil }

// GivesUp reports whether the answer has settled and the pieces that are left are out of reach of so many
// threads. It is to be asked often, after Adopt. Now and then it takes a fortieth of the limit to answer.
func (c *Coordinator) GivesUp(ctx context.Context, threads int) bool {
	p := c.patience
	left := len(c.reported) - c.count
	if p == nil || left == 0 || !c.watch.due(c.watch.elapsed(), p.Limit/sharedLookParts, c.best.Objective, threads) {
		return false
	}
	pace := c.Cost.Seconds() / float64(c.cores())
	size := c.sampleTree(ctx, p, p.Limit.Seconds()/estimateParts/pace)
	eachPiece := size.seconds / float64(len(c.reported))
	turns := max(1, float64(left)/float64(c.watch.threads)) // a piece runs on one thread
	return c.givesUp(ctx, p, forecast{treeSize: size, wait: turns * eachPiece, safety: sharedSafetyFactor, pace: pace})
}
