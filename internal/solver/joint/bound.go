package joint

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/assign"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/search"
)

// Rough figures by which the engine sizes its batches; see search.Problem. They affect only speed.
const (
	evaluationOverhead = 300 // nanoseconds, beside one for each response of each pairing
	batchLanes         = 8
	polishWork         = 60
)

// A Limit holds one response's coefficients in every fit: they lie in a box, and within a radius of the origin.
type Limit struct {
	Low, High []float64
	Radius    float64
}

// SearchProblem poses the proof, given a limit for each response. docs/proof.md has the bounds.
// A cell hands its assignments' tolls down to its children, as a warm start.
func (p *Problem) SearchProblem(kernels *kernel.Set, limits []Limit, start search.Candidate) search.Problem {
	var low, high, radii, blocks []float64
	for _, l := range limits {
		low = append(low, l.Low...)
		high = append(high, l.High...)
		radii = append(radii, l.Radius)
	}
	memo := 0
	for _, b := range p.Blocks {
		memo += b.longer()
		blocks = append(blocks, float64(b.Rows.End), float64(b.Values.End))
	}
	region := search.Box(low, high)
	invariants := p.newInvariants()
	return search.Problem{
		Region:    func(float64) search.Region { return region },
		NewWorker: func() search.Worker { return p.newWorker(kernels, radii, invariants) },
		Basis:     [][]float64{mat.DenseCopyOf(p.Design).RawMatrix().Data, p.Values.RawMatrix().Data},
		Terms: func() [][]float64 {
			return [][]float64{{float64(p.columns()), float64(p.responses())}, blocks, low, high, radii, p.allowance().Numbers()}
		},
		Start:      start,
		Memo:       memo,
		Cost:       time.Duration(evaluationOverhead + p.Pairings()*float64(p.responses())),
		Lanes:      batchLanes,
		PolishWork: polishWork,
	}
}

// A worker bounds cells on one thread.
type worker struct {
	*Fitter
	radii      []float64
	invariants *invariants
	solvers    []*assign.Solver // for each block
}

func (p *Problem) newWorker(kernels *kernel.Set, radii []float64, v *invariants) *worker {
	w := &worker{Fitter: NewFitter(p), radii: radii, invariants: v}
	for _, b := range p.Blocks {
		_, long := b.sides(w.predictions, p.Values)
		w.solvers = append(w.solvers, assign.New(kernels, p.responses(), b.pairs(), b.pairs(), long))
	}
	return w
}

// Evaluate implements search.Worker.
func (w *worker) Evaluate(ctx context.Context, b *search.Batch) {
	spread := floats.Dot(b.Half, b.Half) * precise.Inflate
	for i := range b.Bound {
		z := b.Centre(i)
		switch {
		case ctx.Err() != nil:
			return
		case w.isEmpty(z, b.Half):
			b.Bound[i] = math.Inf(1)
			continue
		}
		least := w.invariants.bound(z, b.Half)
		if least >= b.Ceiling {
			b.Report(i, least, math.Inf(1), spread)
			continue
		}
		size := floats.Norm(z, 1)
		// The assignments can stop at what would prune the cell after rounding.
		_, target := w.rounding.Enclose(b.Threshold+spread, 2*size)
		bound, value := w.assign(ctx, z, b.Memo(i), target*precise.Inflate)
		low, high := w.rounding.Enclose(bound, size)
		b.Report(i, max(low-spread, least), value, spread)
		if !math.IsInf(value, 1) {
			b.Blur(i, high-low+max(0, value-bound))
		}
	}
}

// isEmpty reports whether some response's coefficients lie beyond their radius throughout a cell.
func (w *worker) isEmpty(z, half []float64) bool {
	for j, radius := range w.radii {
		var nearest float64
		for l, x := range w.response(z, j) {
			gap := max(0, math.Abs(x)-w.response(half, j)[l])
			nearest += gap * gap
		}
		if nearest > radius*radius {
			return true
		}
	}
	return false
}

// assign returns a lower bound on the least cost at z, and the cost of a matching; or +Inf for that, if the bound reached the target.
func (w *worker) assign(ctx context.Context, z, tolls []float64, target float64) (bound, value float64) {
	w.predict(w.predictions, z)
	for i, b := range w.Blocks {
		short, long := b.sides(w.predictions, w.Values)
		if !b.spurious() {
			w.solvers[i].MoveColumns(long)
		}
		part, complete := w.solvers[i].Solve(ctx, short, tolls[:b.longer()], target-bound)
		bound += max(part, 0)
		if !complete || bound >= target {
			return bound, math.Inf(1)
		}
		_, cost := w.solvers[i].Matching()
		value += cost
		tolls = tolls[b.longer():]
	}
	return bound, value
}

// Point implements search.Worker.
func (w *worker) Point(centre []float64) []float64 { return centre }

// Polish implements search.Worker.
func (w *worker) Polish(ctx context.Context, centre []float64) search.Candidate {
	return w.Fitter.Polish(ctx, slices.Clone(centre))
}
