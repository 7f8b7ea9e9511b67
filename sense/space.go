package sense

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/numeric/kernel"
	"github.com/homsense/homsense/internal/numeric/line"
	"github.com/homsense/homsense/internal/numeric/precise"
	"github.com/homsense/homsense/internal/solver/search"
)

// generous is the radius searched where the data set no limit: the fitted values
// of all rows may have this many times the root mean square of the values.
const generous = 30

// A space is where to look for the minimiser.
type space struct {
	gain        float64 // see leastGain
	evaluations int64   // spent on finding it
}

// arbitrary reports whether the minimiser may lie outside the space.
func (s space) arbitrary() bool { return s.gain == 0 }

// chooseSpace derives the region from the data.
func (m *model) chooseSpace(ctx context.Context, o search.Options) space {
	if m.matchesAllRows() {
		return space{gain: 1}
	}
	if m.partial {
		m = m.anyRows()
	}
	gain, evaluations := m.leastGain(ctx, o)
	return space{gain, evaluations}
}

// anyRows returns a model whose matchings take any of the rows, as many as a partial
// model's do. Those include that model's selections, so its gain is no greater.
func (m *model) anyRows() *model {
	wider := *m
	wider.partial = false
	wider.problem.Ordered = false
	wider.values = make([]float64, m.pairs)
	wider.layout = layout{blocks: []block{{rows: span{0, m.rows}, values: span{0, m.pairs}}}}
	wider.vectors = newVectors(&wider, kernel.Best())
	return &wider
}

func (m *model) geometry(gain float64) geometry {
	switch {
	case m.square() && m.columns > 1:
		return newSphere(m)
	case m.matchesAllRows() && !m.problem.Signs:
		return m.rearrangementBall()
	}
	return m.newBall(m.radius(gain))
}

// radius bounds the norm of every fit; or with no gain, of those that are searched.
func (m *model) radius(gain float64) float64 {
	if gain == 0 {
		return m.longest * generous * math.Sqrt(float64(m.rows)/float64(m.pairs))
	}
	// A fit projects the matched values, so its matched rows have at most their
	// norm; and they have at least the least gain times ‖z‖.
	return m.longest / gain
}

// newBall returns the ball of the given radius. If the signs were lost it is the
// half with z₀ ≥ 0, since z and −z then fit equally.
func (m *model) newBall(radius float64) *ball {
	radius *= precise.Inflate
	low := make([]float64, m.columns)
	high := make([]float64, m.columns)
	for j := range low {
		// Cells with edges in these ratios keep their shape when halved, like a sheet of A4.
		// For their volume, their diagonals are shorter than a cube's and its halves' on average.
		high[j] = radius * math.Exp2(float64(j)/float64(m.columns))
		low[j] = -high[j]
	}
	if m.problem.Signs {
		low[0] = 0
	}
	box := search.Box(low, high)
	box.Stretch = m.axisStretch()
	return &ball{box, radius}
}

// rearrangementBall bounds the fits when all rows are matched, so that z is the
// design's transpose times a selection of the values.
func (m *model) rearrangementBall() *ball {
	margin := m.longest * (precise.Inflate - 1)
	low := slices.Repeat([]float64{-margin}, m.columns)
	high := slices.Repeat([]float64{margin}, m.columns)
	var weights, values line.Sorter
	for j := range low {
		column := mat.Col(nil, j, m.design)
		for _, b := range m.blocks {
			weights.Sort(column[b.rows.start:b.rows.end])
			values.Sort(m.values[b.values.start:b.values.end])
			least, greatest := line.DotRange(weights.Values, values.Values)
			low[j] += least
			high[j] += greatest
		}
	}
	return &ball{search.Box(low, high), m.longest * precise.Inflate}
}

func (m *model) regionWarning() homsense.Warning {
	about := ""
	if m.constant >= 0 {
		about = " (both taken about the middle of the values)"
	}
	return homsense.Warning{
		Code: "unbounded_region",
		Message: fmt.Sprintf(
			"some %d rows of the design barely determine the coefficients, so the data put no limit on them; "+
				"the proof covers the fits whose predictions for all rows have at most %d times the root mean square of the values%s",
			m.pairs, generous, about),
	}
}
