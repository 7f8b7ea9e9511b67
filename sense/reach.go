package sense

import (
	"math"

	"github.com/homsense/homsense/internal/solver/input"
)

// The model of a proof's work is fitted to the times in docs/performance.md.
const (
	// The cells along each axis, for each unit of the square root of a group's size.
	selectionFactor = 3.5
	shuffleFactor   = 1.6 // with as many values as rows

	// hoursOfWork is in cells times rows.
	hoursOfWork = 5e12
)

// OutOfReach guesses, from the sizes alone, whether a proof on noisy data would take
// hours or far longer. Solve may still find the answer, above all on exact data. It is false with Responses.
func (p Problem) OutOfReach() bool {
	rows, columns := input.Dims(p.Design)
	if p.Maps != nil || p.Responses != nil || rows == 0 || p.Ordered && rows == len(p.Values) || p.checkFamily(rows) != nil {
		return false
	}
	if p.Intercept {
		columns++
	}
	groups := len(p.groups(rows))
	if p.Ordered {
		groups = rows
	}
	return proofWork(rows, groups, columns, rows == len(p.Values) && p.Overlap <= 0) > hoursOfWork
}

// proofWork guesses a proof's cells, times the rows. square says that every row and every value is matched.
func proofWork(rows, groups, unknowns int, square bool) float64 {
	// The cells must be about as small as two samples of a group's size are unlike.
	size := float64(rows) / float64(groups)
	axes := float64(unknowns)
	factor := selectionFactor
	if square {
		axes -= 2 // the values' norm and sum fix these; see sphere
		factor = shuffleFactor
	}
	return float64(rows) * math.Pow(factor*math.Sqrt(size), axes)
}

// expectedWork is the model's proofWork, which is about the nanoseconds that it takes.
func (m *model) expectedWork() float64 {
	_, unknowns := m.basis.U.Dims()
	return proofWork(m.rows, len(m.blocks), unknowns, m.square())
}
