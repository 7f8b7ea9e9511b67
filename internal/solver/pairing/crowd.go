package pairing

import (
	"context"
	"math"

	"github.com/homsense/homsense/internal/numeric/kdtree"
	"github.com/homsense/homsense/internal/numeric/parallel"
	"github.com/homsense/homsense/internal/numeric/pose"
)

const (
	// crowdSize neighbours give the density about a point to within some 30%.
	crowdSize = 12

	// supportRank is the neighbour out to which a place counts as lying within the set. In a
	// random set, only one place in e⁴ is further than that from its nearest point.
	supportRank = 4

	// boxVariance is the square of a box's width over the variance of the points in it.
	boxVariance = 12

	// noiseVariance is the square of the width that Gaussian noise takes up, over its variance: 2πe, from its entropy.
	noiseVariance = 2 * math.Pi * math.E

	// companionRoom is the volume that a close companion is taken to have, in balls out to it.
	companionRoom = 1.5
)

// A crowd describes the points about one point: how likely it is to be near a place by accident.
type crowd struct {
	// count is of those in the crowd that have the point's label.
	count float32

	// minors are the sums of the principal minors of the crowd's squared widths, from order 1 to the number of axes.
	// The last is its squared volume, and the others stand in for that where it is flat.
	minors [3]float64

	// unit is the squared radius of a ball that holds one such point on average.
	unit float64

	// support is the squared distance out to which a place lies within the set.
	support float64

	// companion is the squared distance to the nearest point of its label that comes before it.
	companion float64
}

func (s *set) crowds(ctx context.Context, threads int) []crowd {
	all := make([]crowd, len(s.points))
	parallel.Team(threads).Split(ctx, len(all), chunkSize, func(from, to int) {
		near := make([]kdtree.Neighbour, min(crowdSize+1, len(all)))
		for i := from; i < to; i++ {
			s.all.tree.Nearby(near, s.points[i])
			all[i] = s.crowdOf(int32(i), near)
		}
	})
	return all
}

// crowdOf takes a point's nearest, itself among them.
func (s *set) crowdOf(i int32, near []kdtree.Neighbour) crowd {
	c := crowd{companion: math.Inf(1), support: near[min(supportRank, len(near)-1)].Square}
	var points [crowdSize + 1]pose.Vector
	alike := 0
	for n, other := range near {
		points[n] = s.points[other.Index]
		if s.label(int32(other.Index)) != s.label(i) {
			continue
		}
		alike++
		if int32(other.Index) < i {
			c.companion = min(c.companion, other.Square)
		}
	}
	count := float64(len(near))
	c.count = float32(alike)
	_, covariance := pose.Spread(points[:len(near)])
	w := covariance.Times(boxVariance * count / (count - 1))
	c.minors[0] = w.Trace()
	for a := range s.axes {
		for b := range a {
			c.minors[1] += w[a][a]*w[b][b] - w[a][b]*w[a][b]
		}
	}
	c.minors[2] = w.Det(3)
	c.unit = max(near[len(near)-1].Square/math.Pow(float64(alike), 2/float64(s.axes)), math.SmallestNonzeroFloat32)
	if s.labels != nil {
		c.support = max(c.support, supportRank*c.unit)
	}
	return c
}

// logDensity returns that of the points about this one, as a pair with the given variance along each axis sees it.
//
// A crowd that is thinner than the noise counts as being as thick as the noise, so that agreement across a
// flat set is no evidence. A point with a close companion counts as lying in a dense place, since doubles
// in both sets match in twos.
func (c *crowd) logDensity(axes int, variance float64) float64 {
	thick := noiseVariance * variance
	volume := max(c.minors[1], c.minors[0]*thick, thick*thick) // squared
	room := math.Pi * max(c.companion, thick/4)
	if axes == 3 {
		volume = max(c.minors[2], volume*thick)
		room *= 4 * math.Sqrt(max(c.companion, thick/4)) / 3
	}
	return math.Log(max(float64(c.count)/math.Sqrt(volume), 1/(companionRoom*room)))
}
