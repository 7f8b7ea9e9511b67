package subset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/numeric/kernel"
)

// maxBandCells keeps one vector of candidates, which cannot be interrupted, to about a tenth of a second.
const maxBandCells = 100_000_000

// maxRows bounds the memory of a vector of candidates, and of its sorting network.
const maxRows = 1 << 16

// CanScore reports whether a Scorer takes so many rows and values.
func CanScore(rows, values int) bool { return rows <= maxRows && values*(rows-values) <= maxBandCells }

// A Winner is the best of some choices. It has no Point if none was worth keeping.
type Winner struct {
	Point []float64
	Cost  float64

	// Tried counts the points that were matched to all the values.
	Tried int64
}

// A Judge goes through choices of rows on one thread.
type Judge interface {
	// Best returns the winner among the choices that give the first chosen value to the row.
	Best(ctx context.Context, row int) Winner
}

// A Scorer judges each choice by the cost of its best matching, a vector of choices at a time. It suits any noise.
type Scorer struct {
	choices *Choices
	kernels *kernel.Set
	design  *kernel.Matrix
	network *kernel.Network
	values  []kernel.Vec

	points, fitted []kernel.Vec
	room           kernel.Room[kernel.Vec]
	spare          int // rows
	costs          kernel.Vec
	exact          []float64 // the points in float64, lane by lane
	loaded         int
	winner         Winner
}

// NewScorer is given the values in ascending order, and one of them for each column.
func NewScorer(design *mat.Dense, values, chosen []float64) *Scorer {
	rows, n := design.Dims()
	s := &Scorer{
		choices: NewChoices(design, chosen),
		kernels: kernel.Best(),
		design:  kernel.Pack(design),
		network: kernel.NewNetwork(rows),
		values:  kernel.Broadcast(values),
		points:  make([]kernel.Vec, n),
		exact:   make([]float64, n*kernel.Lanes),
		spare:   rows - len(values),
	}
	s.fitted = s.design.NewRows()
	s.room = kernel.NewRoom[kernel.Vec](len(values), s.spare)
	return s
}

// Best implements Judge.
func (s *Scorer) Best(ctx context.Context, row int) Winner {
	s.winner = Winner{Cost: math.MaxFloat32}
	s.choices.Each(ctx, row, func(z []float64) bool { return !s.load(z) || ctx.Err() == nil })
	s.flush()
	return s.winner
}

// load reports whether the candidate filled the vector.
func (s *Scorer) load(z []float64) (flushed bool) {
	for j, x := range z {
		s.points[j][s.loaded] = float32(x)
		s.exact[s.loaded*len(z)+j] = x
	}
	s.loaded++
	if s.loaded < kernel.Lanes {
		return false
	}
	s.flush()
	return true
}

func (s *Scorer) flush() {
	s.kernels.Product(s.fitted, s.design, s.points)
	s.kernels.Sort(s.fitted, s.network)
	s.kernels.Match(&s.costs, s.values, s.fitted[:len(s.values)+s.spare], s.room)
	for lane, cost := range s.costs[:s.loaded] {
		if float64(cost) < s.winner.Cost {
			s.winner.Cost = float64(cost)
			s.winner.Point = slices.Clone(s.exact[lane*len(s.points):][:len(s.points)])
		}
	}
	s.winner.Tried += int64(s.loaded)
	s.loaded = 0
}
