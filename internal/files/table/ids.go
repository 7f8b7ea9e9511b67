package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/lazy"
)

// idName matches the name of a column of ids or row numbers.
var idName = lazy.Regexp(`(?i)^(#|№|i|p|pt|pid|obs|row|point|name|label|marker|` +
	`(.*[-_ .])?(id|idx|index|no|nr|num|number)\.?|(.*[-_ .])?id[-_ .](l|r|a|b|x|y|[12]|left|right)|` +
	`(point|pt|row|obj|object|star|cell|spot|source) ?(id|no|num|number|#))$`)

func isIDName(name string) bool { return idName().MatchString(name) }

// fewestCounted is the fewest rows in which numbers that count up are no coincidence. It is a judgement.
const fewestCounted = 3

// A columnSample describes the first rows of a column.
type columnSample struct {
	counts   bool // up by one from row to row
	distinct bool
	whole    bool // no number is written with a fraction
}

// sampleColumns describes some columns in one pass over the first rows.
func (t *Table) sampleColumns(columns []int) []columnSample {
	cells := make([][]string, len(columns))
	var row []string
	count, _ := t.withoutSummary()
	for i := range min(count, sampleRows) {
		row = t.rawRow(row[:0], i)
		for j, column := range columns {
			if column < len(row) && !isMissing(row[column]) {
				cells[j] = append(cells[j], row[column])
			}
		}
	}
	samples := make([]columnSample, len(columns))
	for j, own := range cells {
		samples[j] = columnSample{
			counts:   len(own) >= fewestCounted && countsUp(own),
			distinct: len(own) >= fewestCounted && allDifferent(own),
			whole:    !slices.ContainsFunc(own, func(cell string) bool { return isNumber(cell) && strings.ContainsAny(cell, ".,eE") }),
		}
	}
	return samples
}

func countsUp(cells []string) bool {
	first, _ := parse(cells[0], '.')
	for i, cell := range cells {
		if x, ok := parse(cell, '.'); !ok || x != math.Trunc(first)+float64(i) {
			return false
		}
	}
	return true
}

// idColumns returns those of a few numeric columns that hold ids or row numbers. A name says so. Among
// three or more columns, so does counting up, or coming first with whole numbers before fractions.
func (t *Table) idColumns(columns []int, samples []columnSample) []int {
	var ids []int
	for j, column := range columns {
		var isID bool
		sample := samples[j]
		switch {
		case t.named(column) && isIDName(t.names[column]):
			isID = sample.whole || sample.counts
		case len(columns) <= fewestAxes, t.named(column) && axisOf(t.names[column]) != noAxis:
		case sample.counts:
			isID = len(ids) == 0 && !samples[(j+1)%len(columns)].counts
		case j == 0 && t.text != nil && !t.named(column):
			isID = sample.whole && sample.distinct && !samples[1].whole && !samples[2].whole
		}
		if isID {
			ids = append(ids, column)
		}
	}
	return ids
}

// UsedIDs warns of the columns, among some that were taken by default, that are named as ids and number the rows.
func (t *Table) UsedIDs(columns ...int) []homsense.Warning {
	named := slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return !t.named(column) || !isIDName(t.names[column]) })
	var ids []int
	for j, sample := range t.sampleColumns(named) {
		if sample.counts || sample.whole && sample.distinct {
			ids = append(ids, named[j])
		}
	}
	if ids == nil {
		return nil
	}
	return []homsense.Warning{{Code: "id_columns", Message: fmt.Sprintf(
		"%s: used as data, although it looks like ids or row numbers: %s; name the columns to use with --columns", t.Source, t.List(ids...))}}
}
