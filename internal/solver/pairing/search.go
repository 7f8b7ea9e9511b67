package pairing

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/solver/assess"
)

// Amounts of work, in rough nanoseconds of one core.
const (
	// The search gives up after workPerPair for each pair of points, within these limits.
	workPerPair = 300e3
	leastWork   = 100e6
	mostWork    = 10e9

	// A turn starts at leastTurn, and grows to a share of the work so far.
	leastTurn = 0.3e6
	turnShare = 100

	// overrun is how many times its share a turn may take before it is cut off.
	overrun = 8

	// After a convincing answer, the search looks for rivals until it has done rivalFactor times
	// the work that finding it took, and rivalWork. If there are some, it goes on to tieWork.
	rivalFactor = 3
	rivalWork   = 100e6
	tieWork     = 1e9
)

const (
	// turnsPerRound is fixed, so that the course of the search does not depend on the threads.
	turnsPerRound = 8

	// poolSize is how many distinct candidates are kept on each side of the mirror.
	poolSize = 8

	// convincing is the logarithm of the false alarms of an answer that ends the search, once it has no rival.
	convincing = -8

	// confirmations is how often a convincing answer is found again before the search ends. A rival with half
	// as many pairs has about an eighth as many bases, so it too has most likely been met by then.
	confirmations = 32
)

// A search runs the levels in rounds, and keeps the best candidates.
type search struct {
	*sides
	problem Problem
	workers []*worker
	order   []int32 // of the larger set's points

	pool []*candidate // distinct, the best first
	kept *candidate   // the caller's start, if it is to be the answer

	work, budget float64
	hypotheses   int64

	// About the best candidate.
	foundAt   float64 // the work
	foundBy   *level
	confirmed int

	bentFrom float64 // the rank of the best candidate that has been bent
}

func newSearch(ctx context.Context, p Problem) *search {
	s := &search{sides: newSides(ctx, p), problem: p}
	for range max(1, min(p.Threads, turnsPerRound)) {
		s.workers = append(s.workers, s.newWorker())
	}
	pairs := float64(len(p.Model)) * float64(len(p.Scene))
	s.budget = p.Effort * min(mostWork, max(leastWork, workPerPair*pairs))
	return s
}

func (s *search) tryStart(ctx context.Context) {
	at := s.problem.Start
	if at == nil || ctx.Err() != nil {
		return
	}
	m := s.inSearchTerms(Map{Kind: min(s.kinds[0], Affine), Pose: *at, Mirror: at.Linear.Det(s.axes) < 0})
	if !m.Pose.Linear.Finite() {
		return
	}
	w := s.workers[0]
	c := w.polish(ctx, m.Kind, &candidate{Map: m})
	if c == nil {
		return
	}
	s.offer(ctx, w.finish(ctx, c), nil)
	if s.problem.KeepStart && len(s.pool) > 0 && s.pool[0].alarms < assess.Sure {
		s.kept = s.pool[0]
	}
}

// run reports false if the context ended it.
func (s *search) run(ctx context.Context) bool {
	s.order = make([]int32, len(s.onto.points))
	for n, j := range rand.New(rand.NewPCG(s.problem.Seed, 0)).Perm(len(s.order)) {
		s.order[n] = int32(j)
	}
	levels := s.newLevels(&view{
		fromLayout: layout{points: s.from.points, tree: s.from.all.tree},
		ontoLayout: layout{points: s.onto.points, tree: s.onto.all.tree},
		near:       s.near,
	})
	for s.work < s.budget && !s.settled() && ctx.Err() == nil {
		turns := s.plan(ctx, levels)
		if len(turns) == 0 {
			break
		}
		parallel.Team(len(s.workers)).OnThreads(ctx, len(turns), func(thread, n int) { s.workers[thread].takeTurn(ctx, turns[n]) })
		s.merge(ctx, turns)
		if s.problem.Progress != nil {
			s.problem.Progress(min(1, s.work/s.budget))
		}
	}
	return ctx.Err() == nil
}

// plan gives each turn of a round to the most urgent level. A turn is charged what it should cost, until it is known.
func (s *search) plan(ctx context.Context, levels []*level) (turns []*turn) {
	known := slices.DeleteFunc(slices.Clone(s.pool), func(c *candidate) bool { return c.alarms > assess.Sure })
	share := max(leastTurn, s.work/turnShare)
	for range turnsPerRound {
		var next *level
		for _, l := range levels {
			if l.done < len(s.order) && (next == nil || l.urgency(s.sides) < next.urgency(s.sides)) {
				next = l
			}
		}
		if next == nil {
			break
		}
		s.work += next.prepare(ctx, s.sides, s.problem.Threads)
		each := next.workEach()
		count := min(max(1, int(share/each)), len(s.order)-next.done)
		t := &turn{level: next, anchors: s.order[next.done:][:count], allowed: int64(overrun * share), known: known}
		t.charged = each * float64(count)
		next.done += count
		next.work += t.charged
		turns = append(turns, t)
	}
	return turns
}

func (s *search) merge(ctx context.Context, turns []*turn) {
	for _, t := range turns {
		t.level.work += float64(t.work) - t.charged
		s.work += float64(t.work)
		s.hypotheses += t.hypotheses
		s.confirmed += t.confirmed
		t.level.fruitful = t.level.fruitful || t.confirmed > 0 && s.convinced()
	}
	for _, t := range turns {
		for _, c := range t.found {
			s.offer(ctx, c, t.level)
		}
	}
}

// offer adds a candidate, which may be nil, to the pool. If the map is to bend, the best so far is bent first.
func (s *search) offer(ctx context.Context, c *candidate, by *level) {
	if c == nil {
		return
	}
	if s.kinds[0] > Projective && c.alarms < s.bentFrom-assess.ClearLead && !s.extendsBent(c) {
		s.bentFrom = c.alarms
		c = s.bend(ctx, c)
	}
	var before *candidate
	if len(s.pool) > 0 {
		before = s.pool[0]
	}
	if !s.insert(c) || s.pool[0] != c {
		return
	}
	if before == nil || before.alarms > convincing || s.distinct(before, c) {
		s.foundAt = s.work
		s.foundBy = by
		s.confirmed = 0
	}
	if by != nil && s.convinced() {
		by.fruitful = true
	}
}

// extendsBent reports whether a candidate is only a patch of a convincing one that has been bent.
func (s *search) extendsBent(c *candidate) bool {
	return s.convinced() && s.pool[0].Kind > Projective && s.pool[0].alarms < c.alarms && !s.distinct(s.pool[0], c)
}

// bend returns the candidate as a polynomial or a spline, or as it is if its pairs fix none.
func (s *search) bend(ctx context.Context, c *candidate) *candidate {
	w := s.workers[0]
	w.work = 0
	bent := w.polish(ctx, s.kinds[0], c)
	s.work += float64(w.work)
	if bent == nil {
		return c
	}
	s.setPartners(bent)
	return bent
}

// insert reports whether the candidate was kept. It replaces the worse ones that are the same answer.
func (s *search) insert(c *candidate) bool {
	same := func(other *candidate) bool {
		better, worse := c, other
		if s.rank(other) <= s.rank(c) {
			better, worse = other, c
		}
		return other.Mirror == c.Mirror && !s.distinct(better, worse)
	}
	ahead := 0
	for _, other := range s.pool {
		if s.rank(other) > s.rank(c) {
			break
		}
		if other.Mirror == c.Mirror {
			ahead++
		}
		if ahead == poolSize || same(other) {
			return false
		}
	}
	s.pool = append(slices.DeleteFunc(s.pool, func(other *candidate) bool { return s.rank(other) > s.rank(c) && same(other) }), c)
	slices.SortStableFunc(s.pool, func(a, b *candidate) int { return cmp.Compare(s.rank(a), s.rank(b)) })
	kept := 0
	s.pool = slices.DeleteFunc(s.pool, func(other *candidate) bool {
		if other.Mirror == c.Mirror {
			kept++
		}
		return other.Mirror == c.Mirror && kept > poolSize
	})
	return true
}

func (s *search) convinced() bool { return len(s.pool) > 0 && s.pool[0].alarms < convincing }

// settled reports whether more work is unlikely to change the answer or its verdict.
func (s *search) settled() bool {
	if !s.convinced() {
		return false
	}
	// Among the shifts of a grid, the one that matches most is only one of very many.
	if slices.ContainsFunc(s.pool[1:], func(c *candidate) bool { return s.comesNear(s.pool[0], c) }) {
		return s.work >= max(s.problem.Effort*tieWork, rivalFactor*s.foundAt/2)
	}
	searchedOut := s.foundBy == nil || s.foundBy.done == len(s.order)
	return s.confirmed >= confirmations || searchedOut && s.work >= max(s.problem.Effort*rivalWork, rivalFactor*s.foundAt)
}
