package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/table"
)

// A source is the numbers taken from a file, and where in it they came from.
type source struct {
	role    string // as in the usage line, but in lower case: "design", "values"
	table   *table.Table
	group   []int // the column of labels, if there is one
	columns []int
	numbers table.Numbers

	// about names the columns that every complaint of this source is about.
	about []int

	isText []bool // see textColumns
}

func newSource(role string, t *table.Table, columns []int) (*source, error) {
	return newLabelledSource(role, t, nil, columns)
}

func newLabelledSource(role string, t *table.Table, group, columns []int) (*source, error) {
	numbers, err := t.Labelled(group, columns...)
	numbers.Warnings = append(numbers.Warnings, t.Doubts()...)
	return &source{role: role, table: t, group: group, columns: columns, numbers: numbers}, err
}

// requireAllRows refuses to skip rows that are known by their place.
func (s *source) requireAllRows(why string) error {
	if s.rows() == s.table.Rows() {
		return nil
	}
	return fmt.Errorf("%s; but %s", s.numbers.Warnings[0].Message, why)
}

func (s *source) groups() []string {
	if s.group == nil {
		return nil
	}
	return s.numbers.Labels[0]
}

func (s *source) rows() int { return len(s.numbers.Rows) }

func (s *source) namesOf(columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = s.table.Name(column)
	}
	return names
}

// header returns the names of all the table's columns, used or not.
func (s *source) header() []string {
	names := make([]string, s.table.Width())
	for column := range names {
		names[column] = s.table.Name(column)
	}
	return names
}

// textColumns marks the columns that an output carries as text. Those that were read as numbers are not among them.
func (s *source) textColumns() []bool {
	if s.isText == nil {
		s.isText = s.table.TextColumns()
		for _, column := range s.columns {
			s.isText[column] = s.table.IsText(column)
		}
	}
	return slices.Clone(s.isText)
}

// UsedColumns are the columns that were read for one purpose, by name or else by number from 1.
type UsedColumns struct {
	Role  string
	Names []string
}

func (s *source) used() UsedColumns {
	return UsedColumns{Role: s.role, Names: s.table.Names(s.columns...)}
}

// A sourcePair is a command's two inputs, in the order of a match.
type sourcePair [2]*source

// used lists the columns of both inputs, and of any other source that is neither.
func (p sourcePair) used(others ...*source) []UsedColumns {
	list := []UsedColumns{p[0].used(), p[1].used()}
	if p[0].role == "model" && p[0].group != nil {
		list = append(list, UsedColumns{Role: "label", Names: p[0].table.Names(p[0].group...)})
	}
	for _, s := range others {
		if !slices.Contains(p[:], s) {
			list = append(list, s.used())
		}
	}
	return list
}

// inFiles renumbers a solver's matches to count the rows that were skipped too.
func (p sourcePair) inFiles(matches []homsense.Match) []homsense.Match {
	rows := make([]homsense.Match, len(matches))
	for i, match := range matches {
		rows[i] = homsense.Match{p[0].numbers.Rows[match[0]], p[1].numbers.Rows[match[1]]}
	}
	return rows
}

// sideBySide pairs the rows that have the same place in the two files. It returns nil if
// none was skipped, or if the files differ in length: their own order then says as much.
func (p sourcePair) sideBySide() (pairs []homsense.Match) {
	length := p[0].table.Rows()
	if length != p[1].table.Rows() || p[0].rows() == length && p[1].rows() == length {
		return nil
	}
	for i, row := range p[0].numbers.Rows {
		if j, ok := slices.BinarySearch(p[1].numbers.Rows, row); ok {
			pairs = append(pairs, homsense.Match{i, j})
		}
	}
	return pairs
}

// addWarnings puts the warnings from reading before the solver's.
func (p sourcePair) addWarnings(c *homsense.Certificate) {
	first := p[0].numbers.Warnings
	// Both may come from one file.
	second := slices.DeleteFunc(slices.Clone(p[1].numbers.Warnings), func(w homsense.Warning) bool { return slices.Contains(first, w) })
	c.Warnings = slices.Concat(first, second, c.Warnings)
}

// inUsersTerms rewrites a solver's complaint about its input as one about the
// file, lines and columns that the input came from.
func inUsersTerms(err error, sources ...*source) error {
	e, ok := errors.AsType[*homsense.InputError](err)
	if !ok {
		return err
	}
	if e.Input == "Method" || e.Input == "Labels" {
		return errors.New(e.Reason)
	}
	for _, s := range sources {
		if !strings.EqualFold(s.role, e.Input) && (s.role != "values" || e.Input != "Responses") {
			continue
		}
		place := []string{s.table.Source}
		for _, row := range e.Rows {
			place = append(place, s.table.Locate(s.numbers.Rows[row]))
		}
		columns := slices.Clone(s.about)
		for _, j := range e.Columns {
			columns = append(columns, s.columns[j])
		}
		if len(columns) > 0 {
			place = append(place, Plural(len(columns), "column")+" "+s.table.List(columns...))
		}
		skipped := ""
		count := s.table.Rows() - s.rows()
		if count > 0 {
			skipped = fmt.Sprintf(" (after skipping %d %s with missing values)", count, Plural(count, "row"))
		}
		return fmt.Errorf("%s: %s%s", strings.Join(place, ", "), e.Reason, skipped)
	}
	return fmt.Errorf("--%s %s", strings.ToLower(e.Input), e.Reason)
}

// Plural returns a noun as it stands after a count.
func Plural(count int, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}
