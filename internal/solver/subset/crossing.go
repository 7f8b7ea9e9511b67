package subset

import (
	"context"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// windowFactor sets how near two crossings must be to count as one. About one line in three then has such a pair by chance.
	windowFactor = 0.5

	// slotsPerRow keeps a crossing's chance of being overwritten in the table to about 1%.
	slotsPerRow = 128

	// The other values may miss their rows by so many times what the two that met did.
	missFactor = 10
)

// A Crosser is a Judge for values that are exact, or nearly so. A choice costs it a few operations, and not a whole matching.
//
// Rows for all but one of n values leave a line of fits. Each row predicts a further value at one point of that line:
// its crossing. At the true fit the crossings of any two further values meet, and a hash table finds where they do.
type Crosser struct {
	choices *Choices
	columns [][]float64
	others  []float64 // the values that fix no line. The first two give the crossings
	window  float64   // along a line
	limit   float64   // on a winner's cost

	// On the line, a row's prediction is level + slope·t.
	level, slope  []float64
	first, second []float64 // each row's crossings
	table         []uint16  // the row of a first crossing, by its slot

	winner Winner
}

// NewCrosser is given a design with at least two columns and at most 65,536 rows, and more values than columns.
// The earlier values are used first. spread is about the standard deviation of the values.
func NewCrosser(design *mat.Dense, values []float64, spread float64) *Crosser {
	rows, n := design.Dims()
	size := float64(rows)
	tolerance := windowFactor * spread / (size * size)
	c := &Crosser{
		choices: NewChoices(design, values[:n-1]),
		others:  values[n-1:],
		window:  tolerance * math.Sqrt(size), // since the squares of the slopes add up to 1
		limit:   float64(len(values)) * (missFactor * tolerance) * (missFactor * tolerance),
		level:   make([]float64, rows),
		slope:   make([]float64, rows),
		first:   make([]float64, rows),
		second:  make([]float64, rows),
		table:   make([]uint16, 1<<bits.Len(uint(slotsPerRow*rows))),
	}
	for j := range n {
		c.columns = append(c.columns, mat.Col(nil, j, design))
	}
	return c
}

// Best implements Judge.
func (c *Crosser) Best(ctx context.Context, row int) Winner {
	c.winner = Winner{Cost: c.limit}
	c.choices.Each(ctx, row, func(point []float64) bool {
		c.follow(point, c.choices.free[len(c.columns)-1][0])
		return true
	})
	return c.winner
}

// follow looks along a line for crossings that meet.
//
// The table is never cleared. An entry counts only if its row's present crossing is within the
// window, and such a row has written to that slot; so what earlier lines left makes no difference.
func (c *Crosser) follow(point, direction []float64) {
	c.combine(c.level, point)
	c.combine(c.slope, direction)
	perSlot := 1 / (2 * c.window)
	mask := len(c.table) - 1
	const positive = 1 << 40 // slots are counted from far to the left, so that truncation rounds down
	for row, slope := range c.slope {
		run := 1 / slope
		t := (c.others[0] - c.level[row]) * run
		c.first[row] = t
		c.second[row] = (c.others[1] - c.level[row]) * run
		slot := int(int64(t*perSlot + (positive - 0.5)))
		c.table[slot&mask] = uint16(row)
		c.table[(slot+1)&mask] = uint16(row)
	}
	for row, t := range c.second {
		other := int(c.table[int(int64(t*perSlot+positive))&mask])
		if math.Abs(c.first[other]-t) < c.window && other != row {
			c.try(point, direction, other, row)
		}
	}
}

func (c *Crosser) combine(predictions, weights []float64) {
	floats.ScaleTo(predictions, weights[0], c.columns[0])
	for j, column := range c.columns[1:] {
		floats.AddScaled(predictions, weights[j+1], column)
	}
}

// try scores the point where two rows' crossings meet, by each value's distance from the nearest prediction.
func (c *Crosser) try(point, direction []float64, firstRow, secondRow int) {
	// The steeper row knows its crossing better.
	firstWeight := c.slope[firstRow] * c.slope[firstRow]
	secondWeight := c.slope[secondRow] * c.slope[secondRow]
	t := (firstWeight*c.first[firstRow] + secondWeight*c.second[secondRow]) / (firstWeight + secondWeight)
	apart := c.first[firstRow] - c.second[secondRow]
	cost := apart * apart * firstWeight * secondWeight / (firstWeight + secondWeight)
	c.winner.Tried++
	for _, value := range c.others[2:] {
		nearest := math.Inf(1)
		for row, slope := range c.slope {
			miss := c.level[row] + slope*t - value
			if miss*miss < nearest {
				nearest = miss * miss
			}
		}
		cost += nearest
		if cost >= c.winner.Cost {
			return
		}
	}
	if cost < c.winner.Cost {
		c.winner.Cost = cost
		c.winner.Point = floats.AddScaledTo(make([]float64, len(point)), point, t, direction)
	}
}
