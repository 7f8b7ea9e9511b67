package inplace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/homsense/homsense/internal/numeric/line"
)

// A sample is some of a table's pairs, column by column. It is read-only once built.
type sample struct {
	table  Table
	places []int // among the table's pairs
	pairs  []Pair

	columns, values [][]float64
	spreads         []float64 // each response's standard deviation

	// logChances holds, for each pair, the log of the probability density of its values if they had moved.
	logChances []float64
}

func newSample(t Table, size int) *sample {
	_, n := t.Design.Dims()
	_, responses := t.Values.Dims()
	s := &sample{table: t, places: t.choose(size)}
	for _, place := range s.places {
		s.pairs = append(s.pairs, t.Pairs[place])
	}
	gather := func(entry func(Pair) float64) []float64 {
		column := make([]float64, len(s.pairs))
		for i, p := range s.pairs {
			column[i] = entry(p)
		}
		return column
	}
	for j := range n {
		s.columns = append(s.columns, gather(func(p Pair) float64 { return t.Design.At(int(p.Row), j) }))
	}
	s.logChances = make([]float64, len(s.pairs))
	var sorter line.Sorter
	for j := range responses {
		values := gather(func(p Pair) float64 { return t.Values.At(int(p.Value), j) })
		s.values = append(s.values, values)
		sorter.Sort(values)
		if len(values) == 0 || sorter.Values[0] == sorter.Values[len(values)-1] {
			s.spreads = append(s.spreads, 0)
			continue
		}
		s.spreads = append(s.spreads, stat.StdDev(values, nil))
		for i, density := range line.Densities(sorter.Values) {
			s.logChances[sorter.Index[i]] += math.Log(density / float64(len(values)))
		}
	}
	return s
}

// choose returns up to so many places, spread evenly by the rows' squared lengths. A rare dummy's rows are long, and so are not missed.
func (t Table) choose(size int) (places []int) {
	lengths := slices.Repeat([]float64{1}, len(t.Pairs))
	step := 1.0
	if size < len(t.Pairs) {
		for i, p := range t.Pairs {
			row := t.Design.RawRowView(int(p.Row))
			lengths[i] = floats.Dot(row, row)
		}
		step = floats.Sum(lengths) / float64(size)
	}
	var total float64
	for place, length := range lengths {
		total += length
		if total >= step {
			places = append(places, place)
			total = min(total-step, step/2)
		}
	}
	return places
}
