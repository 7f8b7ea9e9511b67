package pairing

import (
	"context"
	"math"
	"slices"

	"github.com/homsense/homsense/internal/numeric/kdtree"
	"github.com/homsense/homsense/internal/numeric/line"
	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
	"github.com/homsense/homsense/internal/numeric/precise"
)

// A set is one side's points, about their median and of about unit size.
type set struct {
	axes   int
	points []pose.Vector
	labels []int32

	// The caller's points are (point + centre)·2^exponent.
	centre   pose.Vector
	exponent int

	all     part
	byLabel []part // nil without labels
}

// A part is some of a set's points, ready to be searched. Its tree is nil if it has none.
type part struct {
	tree    *kdtree.Tree
	indices []int32 // in the set; nil if they are the tree's own
}

func newSet(given []pose.Vector, labels []int32, labelCount, axes int) *set {
	s := &set{axes: axes, labels: labels, points: make([]pose.Vector, len(given))}
	flat := pose.Flatten(given, axes)
	s.exponent = precise.Normalize(flat)
	for i := range s.points {
		copy(s.points[i][:axes], flat[i*axes:])
	}
	for a := range axes {
		s.centre[a] = s.coordinates(a)[len(given)/2]
	}
	for i, p := range s.points {
		s.points[i] = p.Minus(s.centre)
	}
	s.all = part{tree: kdtree.New(s.points)}
	if labels == nil {
		return s
	}
	s.byLabel = make([]part, labelCount)
	points := make([][]pose.Vector, labelCount)
	for i, label := range labels {
		points[label] = append(points[label], s.points[i])
		s.byLabel[label].indices = append(s.byLabel[label].indices, int32(i))
	}
	for label, some := range points {
		if len(some) > 0 {
			s.byLabel[label].tree = kdtree.New(some)
		}
	}
	return s
}

// coordinates returns those along an axis, ascending.
func (s *set) coordinates(axis int) []float64 {
	values := make([]float64, len(s.points))
	for i, p := range s.points {
		values[i] = p[axis]
	}
	slices.Sort(values)
	return values
}

func (s *set) label(i int32) int32 {
	if s.labels == nil {
		return 0
	}
	return s.labels[i]
}

// partFor returns the points that may pair with a label.
func (s *set) partFor(label int32) *part {
	if s.byLabel == nil {
		return &s.all
	}
	return &s.byLabel[label]
}

func (p *part) index(inTree int) int32 {
	if p.indices == nil {
		return int32(inTree)
	}
	return p.indices[inTree]
}

// nearest returns the nearest point whose squared distance is below the limit, or -1.
func (p *part) nearest(at pose.Vector, limit float64) (index int32, square float64) {
	if p.tree == nil {
		return -1, limit
	}
	n, ok := p.tree.Within(at, limit)
	if !ok {
		return -1, limit
	}
	return p.index(n.Index), n.Square
}

// toCaller returns the map from the set's coordinates to the caller's.
func (s *set) toCaller() pose.Pose {
	size := math.Ldexp(1, s.exponent)
	return pose.Pose{Linear: pose.Scaling(s.axes, size), Shift: s.centre.Times(size)}
}

// fromCaller returns the inverse of toCaller.
func (s *set) fromCaller() pose.Pose {
	return pose.Pose{Linear: pose.Scaling(s.axes, math.Ldexp(1, -s.exponent)), Shift: s.centre.Times(-1)}
}

// latticeStep returns the finest step to which an axis has been rounded, such as 1 for whole pixels.
func (s *set) latticeStep() float64 {
	step := math.Inf(1)
	for a := range s.axes {
		values := slices.Compact(s.coordinates(a))
		for i := range values {
			values[i] += s.centre[a] // whose size says how exact the values are
		}
		if len(values) > 2 {
			step = min(step, line.LatticeStep(slices.Compact(values)))
		}
	}
	if math.IsInf(step, 1) {
		return 0
	}
	return step
}

// chunkSize is how many points a thread takes at a time.
const chunkSize = 512

// A layout is a set's points in the metric that decides which are neighbours.
type layout struct {
	points []pose.Vector
	tree   *kdtree.Tree
}

// neighbours fills the list with a point's nearest others, in order. scratch is one longer.
func (l layout) neighbours(list []int32, scratch []kdtree.Neighbour, i int32) {
	l.tree.Nearby(scratch, l.points[i])
	n := 0
	for _, other := range scratch {
		if int32(other.Index) != i && n < len(list) {
			list[n] = int32(other.Index)
			n++
		}
	}
}

// neighbourLists hold each point's nearest others.
type neighbourLists struct {
	width int
	lists []int32
}

func (l layout) allNeighbours(ctx context.Context, threads, width int) neighbourLists {
	width = min(width, len(l.points)-1)
	n := neighbourLists{width: width, lists: make([]int32, width*len(l.points))}
	parallel.Team(threads).Split(ctx, len(l.points), chunkSize, func(from, to int) {
		scratch := make([]kdtree.Neighbour, width+1)
		for i := int32(from); i < int32(to); i++ {
			l.neighbours(n.of(i), scratch, i)
		}
	})
	return n
}

func (n neighbourLists) of(i int32) []int32 { return n.lists[int(i)*n.width:][:n.width] }
