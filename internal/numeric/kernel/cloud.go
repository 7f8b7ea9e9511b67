package kernel

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// Far is a toll or key that no real one reaches. It is finite, since a tagged
	// infinity would be NaN. A toll is a cost for using a point: a dual variable of an assignment.
	Far = 1e300

	// blockPoints is how many float64 numbers fill a Vec.
	blockPoints = 8
)

// Cloud is a set of points in float64, stored so that one point can be compared
// with eight of them at a time.
//
// Its kernels return keys: costs whose lowest bits are overwritten by the index
// of the point, and for Relax by the caller's tag too. Taking the least key thus
// finds the point as well, at the price of a relative error of Blur.
type Cloud struct {
	count, padded, axes int
	blocks              []float64 // block by block, and in each axis by axis
	indexBits           int
	constants           cloudConstants
}

// cloudConstants holds the lanes' indices, their step, the bits that a key keeps, and Far.
type cloudConstants = [blockPoints + 3]uint64

// keepAt is where cloudConstants holds the bits that a key keeps.
const keepAt = blockPoints + 1

// shiftMask changes no shift. It tells the compiler that one is below 64, which spares a check.
const shiftMask = 63

// NewCloud returns count points at the origin of two or more axes, for tags below tags. Past three, the kernels are plain Go.
func NewCloud(count, axes, tags int) *Cloud {
	padded := (count + blockPoints - 1) / blockPoints * blockPoints
	c := &Cloud{
		count:     count,
		padded:    padded,
		axes:      axes,
		blocks:    make([]float64, axes*padded),
		indexBits: bits.Len(uint(padded - 1)),
	}
	keep := ^uint64(0) << (c.indexBits + bits.Len(uint(tags-1)))
	c.constants = cloudConstants{0, 1, 2, 3, 4, 5, 6, 7, blockPoints, keep, math.Float64bits(Far)}
	return c
}

// Load sets the points from their coordinates, given point by point.
func (c *Cloud) Load(points []float64) {
	axes := uint(c.axes)
	for i := range uint(c.count) {
		for a := range axes {
			c.blocks[(i/blockPoints*axes+a)*blockPoints+i%blockPoints] = points[i*axes+a]
		}
	}
}

// NewTolls returns a toll of zero for each point, followed by padding that must be left alone.
func (c *Cloud) NewTolls() []float64 {
	tolls := slices.Repeat([]float64{Far}, c.padded)
	clear(tolls[:c.count])
	return tolls
}

// Split takes a key apart. The cost is rounded towards zero.
func (c *Cloud) Split(key float64) (cost float64, index, tag int) {
	all := math.Float64bits(key)
	keep := c.constants[keepAt]
	shift := c.indexBits & shiftMask
	return math.Float64frombits(all & keep), int(all & (1<<shift - 1)), int(all &^ keep >> shift)
}

// Key puts a key together.
func (c *Cloud) Key(cost float64, index, tag int) float64 {
	return math.Float64frombits(math.Float64bits(cost)&c.constants[keepAt] | uint64(tag)<<(c.indexBits&shiftMask) | uint64(index))
}

// Blur returns the most by which a key's cost falls short, as a share of it.
func (c *Cloud) Blur() float64 { return float64(^c.constants[keepAt]+1) * 0x1p-52 }

// Nearest sets each key to the least, over the cloud's points, of the toll plus
// the squared distance from the corresponding one of the given points.
func (s *Set) Nearest(keys, points []float64, c *Cloud, tolls []float64) {
	nearest := nearestGo
	if c.axes-2 < len(s.nearest) {
		nearest = s.nearest[c.axes-2]
	}
	nearest(keys, points[:c.axes*len(keys)], c.blocks, tolls[:c.padded], &c.constants)
}

// Relax lowers the key of each of the cloud's points to offset plus its toll plus
// its squared distance from the given point, and returns the least key. keys is
// as long as tolls.
func (s *Set) Relax(keys, point []float64, c *Cloud, tolls []float64, offset float64, tag int) float64 {
	relax := relaxGo
	if c.axes-2 < len(s.relax) {
		relax = s.relax[c.axes-2]
	}
	return relax(keys[:c.padded], point[:c.axes], c.blocks, tolls[:c.padded], &c.constants, offset, uint64(tag)<<(c.indexBits&shiftMask))
}

func keyGo(cost float64, point, blocks []float64, j uint, keep, tag uint64) float64 {
	at := j/blockPoints*uint(len(point))*blockPoints + j%blockPoints
	for a, x := range point {
		x -= blocks[at+uint(a)*blockPoints]
		cost += x * x
	}
	return math.Float64frombits(math.Float64bits(cost)&keep | tag | uint64(j))
}

func nearestGo(keys, points, blocks, tolls []float64, constants *cloudConstants) {
	axes := len(blocks) / len(tolls)
	for i := range keys {
		least := Far
		for j, toll := range tolls {
			key := keyGo(toll, points[i*axes:][:axes], blocks, uint(j), constants[keepAt], 0)
			if key < least {
				least = key
			}
		}
		keys[i] = least
	}
}

func relaxGo(keys, point, blocks, tolls []float64, constants *cloudConstants, offset float64, tag uint64) float64 {
	least := Far
	for j, toll := range tolls {
		keys[j] = min(keys[j], keyGo(offset+toll, point, blocks, uint(j), constants[keepAt], tag))
		if keys[j] < least {
			least = keys[j]
		}
	}
	return least
}

// CloudName returns the name of the kernels that clouds of so many axes get.
func (s *Set) CloudName(axes int) string {
	if axes-2 < len(s.nearest) {
		return s.Name
	}
	return "go"
}
