package pipe

import (
	"bufio"
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
)

// An array is float64 numbers, by rows. It is a vector if it has no Columns.
type array struct {
	Name    string `json:"name"`
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`

	at func(row, column int) float64
}

func (a array) writeTo(out *bufio.Writer) {
	const rowsAtOnce = 1024
	for from := 0; from < a.Rows; from += rowsAtOnce {
		chunk := out.AvailableBuffer()
		for row := from; row < min(from+rowsAtOnce, a.Rows); row++ {
			for column := range max(a.Columns, 1) {
				chunk = binary.LittleEndian.AppendUint64(chunk, math.Float64bits(a.at(row, column)))
			}
		}
		_, _ = out.Write(chunk)
	}
}

func vector(name string, count int, at func(i int) float64) array {
	return array{Name: name, Rows: count, at: func(row, _ int) float64 { return at(row) }}
}

func numbers[T int | float64](name string, list []T) array {
	return array{Name: name, Rows: len(list), at: func(row, _ int) float64 { return float64(list[row]) }}
}

func marks(name string, list []bool) array {
	return vector(name, len(list), func(i int) float64 {
		if list[i] {
			return 1
		}
		return 0
	})
}

func matrix(name string, m mat.Matrix) array {
	rows, columns := m.Dims()
	return array{Name: name, Rows: rows, Columns: columns, at: m.At}
}

func pairs(matches []homsense.Match) array {
	return array{Name: "matches", Rows: len(matches), Columns: 2, at: func(row, side int) float64 { return float64(matches[row][side]) }}
}

// takeArrays returns a copy of an answer without its matches, and then those and the other numbers that it has for each row.
func takeArrays(answer job.Answer) (rest job.Answer, arrays []array) {
	switch a := answer.(type) {
	case *job.SolveAnswer:
		own := *a
		own.Matches = nil
		fitted := make([]float64, len(a.Result.Residuals))
		for i := range fitted { // in a loop of their own, where the misses of the cache overlap
			fitted[i] = a.Fitted(i)
		}
		return &own, []array{
			pairs(a.Matches), numbers("fitted", fitted), numbers("residuals", a.Result.Residuals), marks("uncertain", a.Result.Uncertain),
		}
	case *job.CalibrateAnswer:
		own := *a
		own.Matches = nil
		return &own, []array{pairs(a.Matches), vector("fitted", len(a.Matches), a.Calibrated), numbers("residuals", a.Result.Residuals)}
	case *job.RegisterAnswer:
		own := *a
		own.Matches = nil
		return &own, []array{pairs(a.Matches), matrix("moved", a.Result.Moved), matrix("scene", a.Scene)}
	case *job.LinkAnswer:
		residual := func(i int) float64 { return a.Response[i] - a.Result.Fitted[i] }
		return a, []array{
			numbers("rows", a.Rows), numbers("fitted", a.Result.Fitted), vector("residuals", len(a.Rows), residual),
			numbers("probabilities", a.Result.Probabilities),
		}
	}
	return answer, nil
}
