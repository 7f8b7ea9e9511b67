package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/format/codec"
)

// Numbers are some columns of a table, without the rows in which one is missing.
type Numbers struct {
	*mat.Dense

	// Rows gives the table's row for each row of the matrix.
	Rows []int

	// Labels have, for each column of labels that was asked for, its text in each row.
	// A label has one spelling, so that 1 and 1.0 are equal, also between files.
	Labels [][]string

	// Warnings report the rows that were skipped, and then any that look like a total.
	Warnings []homsense.Warning

	written []map[string]string // how the file spells each column's labels
}

// Numbers reads the given columns. A cell that is neither missing nor a finite number is an error.
func (t *Table) Numbers(columns ...int) (Numbers, error) { return t.Labelled(nil, columns...) }

// Labelled is Numbers with some columns of labels, which are text and may be missing too.
func (t *Table) Labelled(labelled []int, columns ...int) (Numbers, error) {
	if len(columns) == 0 {
		return Numbers{}, fmt.Errorf("%s has no column of numbers to use", t.Source)
	}
	if t.rows > codec.MaxNumbers/len(columns) {
		return Numbers{}, fmt.Errorf("%s has more than the limit of %d numbers; pick fewer with --columns", t.Source, codec.MaxNumbers)
	}
	read := t.arrayReader()
	if t.text != nil {
		if t.decimal == 0 {
			if err := t.findDecimal(columns); err != nil {
				return Numbers{}, err
			}
		}
		read = t.textReader()
	}
	data := make([]float64, t.rows*len(columns))
	rows := make([]int, 0, t.rows)
	var skipped, cells []string
	labels := make([][]string, len(labelled))
	count, warnings := t.withoutSummary()
	for row := range count {
		numbers := data[len(rows)*len(columns):][:len(columns)]
		if err := read(numbers, row, columns); err != nil {
			return Numbers{}, err
		}
		j := slices.IndexFunc(numbers, func(x float64) bool { return math.IsInf(x, 0) })
		if j >= 0 {
			return Numbers{}, fmt.Errorf("%s: %q is not a finite number", t.place(row, columns[j]), t.rawRow(nil, row)[columns[j]])
		}
		whole := !slices.ContainsFunc(numbers, math.IsNaN)
		if whole && len(labelled) > 0 {
			cells = t.rawRow(cells[:0], row)
			whole = !slices.ContainsFunc(labelled, func(c int) bool { return t.isMissingLabel(c, cells[c]) })
		}
		if whole {
			rows = append(rows, row)
			for n, c := range labelled {
				labels[n] = append(labels[n], cells[c])
			}
		} else if len(skipped) < listedRows {
			skipped = append(skipped, t.Locate(row))
		}
	}
	if len(rows) == 0 {
		return Numbers{}, fmt.Errorf("%s has no row with a number in each of the columns %s", t.Source, t.List(columns...))
	}
	result := Numbers{Dense: mat.NewDense(len(rows), len(columns), data[:len(rows)*len(columns)]), Rows: rows, Labels: labels}
	for n, column := range labelled {
		result.written = append(result.written, t.respell(column, labels[n]))
	}
	result.Warnings = slices.Concat(t.skipWarning(count-len(rows), skipped), warnings, t.unlabelledTotal(result.Dense, rows))
	return result, nil
}

// listedRows is how many skipped rows a warning names.
const listedRows = 5

func (t *Table) skipWarning(count int, first []string) []homsense.Warning {
	if count == 0 {
		return nil
	}
	if count > len(first) {
		first = append(first, "…")
	}
	return []homsense.Warning{{Code: "skipped_rows", Message: fmt.Sprintf(
		"%s: skipped %d of %d rows for a missing value (%s)", t.Source, count, t.rows, strings.Join(first, ", "))}}
}

// A rowReader reads some of a row's cells, with NaN for a missing one.
type rowReader func(numbers []float64, row int, columns []int) error

func (t *Table) textReader() rowReader {
	var cells []string
	return func(numbers []float64, row int, columns []int) error {
		cells = t.rawRow(cells[:0], row)
		if !fits(cells, t.Width()) {
			return t.raggedError(row, len(cells))
		}
		for j, column := range columns {
			var ok bool
			if numbers[j], ok = parse(cells[column], t.decimal); ok {
				continue
			}
			numbers[j] = math.NaN()
			if !isMissing(cells[column]) {
				return t.cellError(row, column, cells[column])
			}
		}
		return nil
	}
}

func (t *Table) raggedError(row, found int) error {
	hint := ""
	if t.text.delimiter == ',' && (t.Width() <= 2 || found > t.Width()) {
		hint = "; a single column with decimal commas needs --decimal comma"
	}
	return fmt.Errorf("%s, %s: expected %d cells but found %d%s", t.Source, t.Locate(row), t.Width(), found, hint)
}

func (t *Table) cellError(row, column int, cell string) error {
	hint := ""
	switch {
	case isNumber(cell):
		hint = fmt.Sprintf(" with the decimal mark %q (see --decimal)", string(t.decimal))
	case strings.HasPrefix(cell, "(") && isNumber(strings.Trim(cell, "()")):
		hint = "; brackets may mark a negative or an uncertain value, so remove them, and write any minus sign"
	case row == 0 && t.names == nil:
		hint = "; if this is a header, say so with --header FILE"
	case classify(cell) == decorated && row == 0:
		hint = "; remove the unit or the brackets, or leave the column out"
	case row == 0 && !strings.ContainsAny(strings.Join(t.rawRow(nil, row), ""), digits+"#"):
		hint = "; if this is a row of units, put them in brackets"
	}
	return fmt.Errorf("%s: %.40q is not a number%s", t.place(row, column), cell, hint)
}

// After returns what was read, less its first few columns of labels and of numbers. Some numbers must be left if any are to be used.
func (n Numbers) After(labels, numbers int) Numbers {
	rows, columns := n.Dims()
	if numbers < columns {
		n.Dense = n.Slice(0, rows, numbers, columns).(*mat.Dense)
	}
	n.Labels = n.Labels[labels:]
	n.written = n.written[labels:]
	return n
}
