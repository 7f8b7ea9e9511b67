package pipe

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/calibrate"
	"github.com/homsense/homsense/internal/files/format/codec"
	"github.com/homsense/homsense/register"
)

// A mapping is the fields of an answer's JSON that give its map: calibrate's, or else register's and align's.
type mapping struct {
	Chebyshev []float64  `json:"chebyshev"`
	Domain    [2]float64 `json:"domain"`

	Transform register.Transform `json:"transform"`
	Matrix    [][]float64        `json:"matrix"`
	Bend      *register.Bend     `json:"bend"`

	// Axes is the length of each point that is sent.
	Axes int `json:"axes"`
}

// apply returns the images of some points.
func (m *mapping) apply(bytes []byte) ([]array, error) {
	var points []float64
	for number := range slices.Chunk(bytes[:len(bytes)/codec.NumberSize*codec.NumberSize], codec.NumberSize) {
		points = append(points, math.Float64frombits(binary.LittleEndian.Uint64(number)))
	}
	if m.Chebyshev != nil {
		series := calibrate.Map{Chebyshev: m.Chebyshev, Domain: m.Domain}
		return []array{vector("images", len(points), func(i int) float64 { return series.Apply(points[i]) })}, nil
	}
	size := len(m.Matrix)
	entries := slices.Concat(m.Matrix...)
	switch {
	case size < 3 || len(entries) != size*size:
		return nil, errors.New("the result has no map")
	case m.Axes != size-1 || len(points)%m.Axes != 0:
		return nil, fmt.Errorf("points: the map is for rows of %d coordinates, and not %d", size-1, m.Axes)
	case len(points) == 0:
		return []array{{Name: "images", Columns: m.Axes}}, nil
	}
	r := register.Result{Matrix: mat.NewDense(size, size, entries), Transform: m.Transform, Bend: m.Bend}
	images, err := r.Apply(mat.NewDense(len(points)/m.Axes, m.Axes, points))
	if err != nil {
		return nil, err
	}
	return []array{matrix("images", images)}, nil
}
