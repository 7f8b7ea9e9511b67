package joint

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/assess"
	"github.com/homsense/homsense/internal/solver/search"
)

// With many responses there are too many coefficients to search, but the matchings may be few enough. They are
// built a pair at a time, depth first. Adding a pair never lowers the least-squares objective, so some pairs bound all that extend them.

const (
	// mostEntries limits an enumeration to a few seconds. A step adds a pair, which turns a triangle's entries. mostPairs limits its memory.
	mostEntries = 1.5e9
	mostPairs   = 1000

	// negligible is the entry of a row below which it is taken for zero, in a direction that the rows before it do not see.
	negligible = 1e-13

	// rotationRoundings bounds those of an entry in one plane rotation.
	rotationRoundings = 8

	stepsPerCheck = 1 << 12
)

// logLeastSteps returns the logarithm of about the fewest steps that an enumeration can take. The first few pairs always fit.
func (p *Problem) logLeastSteps() (sum float64) {
	free := p.columns() + 1
	for _, b := range p.Blocks {
		for i := 0; i < b.pairs() && free > 0; i++ {
			sum += math.Log(float64(b.longer() - i))
			free--
		}
	}
	return sum
}

func (p *Problem) mostSteps() float64 {
	const stepOverhead = 24 // in entries
	return mostEntries / float64(stepOverhead+p.columns()*(p.columns()+p.responses()))
}

// CanEnumerate reports whether an enumeration might end within its steps, and whether it is sure to.
func (p *Problem) CanEnumerate() (might, sure bool) {
	const pruned = 2 // times the least steps that one with good pruning takes
	const sureShare = 100
	if p.pairs() > mostPairs {
		return false, false
	}
	return p.logLeastSteps() <= math.Log(p.mostSteps()/pruned), p.logMatchings() <= math.Log(p.mostSteps()/sureShare)
}

// A slot is a point of a block's shorter list, which needs a partner.
type slot struct {
	Block
	short int
}

type enumeration struct {
	*Fitter
	slots     []slot
	matching  []int32
	rowsTaken []bool

	// triangles holds, for each depth, the factor R of the pairs' rows with their turned values beside it. spare is the row to be added.
	triangles [][]float64
	spare     []float64

	limit   float64 // from which a branch is cut off
	least   float64 // of all that were cut off or came to their end
	dropped float64 // the largest entry that was taken for zero

	steps, budget int64
	stopped       bool
	atEnd         func()
}

func (f *Fitter) newEnumeration(limit float64) *enumeration {
	e := &enumeration{Fitter: f, limit: limit, least: math.Inf(1), rowsTaken: make([]bool, f.rows())}
	e.matching = slices.Repeat([]int32{-1}, f.values())
	e.budget = int64(f.mostSteps())
	width := f.columns() + f.responses()
	e.spare = make([]float64, width)
	for _, b := range f.Blocks {
		first := len(e.slots)
		for i := range b.pairs() {
			e.slots = append(e.slots, slot{Block: b, short: i})
		}
		// The furthest points come first, since they fix the coefficients best.
		slices.SortStableFunc(e.slots[first:], func(a, b slot) int { return cmp.Compare(e.length(b), e.length(a)) })
	}
	size := f.columns() * width
	e.triangles = slices.Collect(slices.Chunk(make([]float64, size*(len(e.slots)+1)), size))
	return e
}

func (e *enumeration) length(s slot) float64 {
	row, value := s.pair(s.short, 0)
	if s.spurious() {
		return floats.Norm(e.Design.RawRowView(row), 2)
	}
	return floats.Norm(e.Values.RawRowView(value), 2)
}

// Enumerate proves the best answer, from a good one, unless that takes too many steps.
func (f *Fitter) Enumerate(ctx context.Context, start search.Candidate, gap float64, limits []Limit) search.Outcome {
	o := search.Outcome{Best: start}
	e := f.newEnumeration(start.Objective * (1 - gap/2))
	e.atEnd = func() {
		c := f.answer(o.Best.Point, slices.Clone(e.matching))
		if c.Objective < o.Best.Objective {
			o.Best = c
			e.limit = c.Objective * (1 - gap/2)
			e.stopped = c.Exact()
		}
	}
	e.extend(ctx, 0, 0)
	o.Evaluations = e.steps
	o.Exhausted = !e.stopped
	if o.Exhausted {
		// Plane rotations give the exact objective of slightly different rows and values.
		rotations := rotationRoundings * float64(f.pairs()+f.columns()) * precise.Roundoff
		allowance := f.rounding
		allowance.Relative += rotations
		allowance.PerSize += 2*rotations + e.dropped*math.Sqrt(float64(f.pairs()*f.columns()))
		var size float64 // no fit's 1-norm is more
		for _, l := range limits {
			size += l.Radius * math.Sqrt(float64(f.columns()))
		}
		low, _ := allowance.Enclose(e.least, size)
		o.Bound = min(low, o.Best.Objective)
	}
	o.Proved = o.Best.Within(o.Bound, gap)
	return o
}

// Rivals returns the best fits that are distinct from the best answer
// and within a multiple of its objective, and reports whether it tried all matchings.
func (f *Fitter) Rivals(ctx context.Context, best search.Candidate, margin float64) (rivals []search.Candidate, complete bool) {
	const most = 4 * assess.Listed // since some are the same as others
	e := f.newEnumeration(best.Ceiling(margin))
	e.atEnd = func() {
		e.steps += int64(f.pairs()) // for the fit
		c := f.answer(best.Point, slices.Clone(e.matching))
		if floats.Distance(c.Point, best.Point, 2) < best.Apart() {
			return
		}
		at, _ := slices.BinarySearchFunc(rivals, c, func(a, b search.Candidate) int { return cmp.Compare(a.Objective, b.Objective) })
		rivals = slices.Insert(rivals, at, c)
		if len(rivals) > most {
			e.limit = rivals[most].Objective
			rivals = rivals[:most]
		}
	}
	e.extend(ctx, 0, 0)
	return rivals, !e.stopped
}

// extend tries each partner for the slot at a depth. The pairs before it leave the given objective.
func (e *enumeration) extend(ctx context.Context, depth int, objective float64) {
	if objective >= e.limit || depth == len(e.slots) {
		e.least = min(e.least, objective)
		if objective < e.limit {
			e.atEnd()
		}
		return
	}
	s := e.slots[depth]
	for long := 0; long < s.longer() && !e.stopped; long++ {
		row, value := s.pair(s.short, long)
		if e.rowsTaken[row] || e.matching[value] >= 0 {
			continue
		}
		e.steps++
		e.stopped = e.steps > e.budget || e.steps%stepsPerCheck == 0 && ctx.Err() != nil
		e.rowsTaken[row] = true
		e.matching[value] = int32(row)
		e.extend(ctx, depth+1, objective+e.add(depth, row, value))
		e.rowsTaken[row] = false
		e.matching[value] = -1
	}
}

// add turns a pair into the triangle of a depth, which gives that of the next. It returns what the pair adds to the objective.
func (e *enumeration) add(depth, row, value int) (rise float64) {
	n := e.columns()
	spare := e.spare
	copy(spare, e.Design.RawRowView(row))
	copy(spare[n:], e.Values.RawRowView(value))
	for j := range n {
		before := e.triangles[depth][j*len(spare):][:len(spare)]
		after := e.triangles[depth+1][j*len(spare):][:len(spare)]
		if before[j] == 0 && math.Abs(spare[j]) < negligible {
			e.dropped = max(e.dropped, math.Abs(spare[j]))
			copy(after, before)
			continue
		}
		inverse := 1 / math.Sqrt(before[j]*before[j]+spare[j]*spare[j])
		cos := before[j] * inverse
		sin := spare[j] * inverse
		for l := j; l < len(spare); l++ {
			after[l] = cos*before[l] + sin*spare[l]
			spare[l] = cos*spare[l] - sin*before[l]
		}
	}
	for _, x := range spare[n:] {
		rise += x * x
	}
	return rise
}
