package job

import (
	"fmt"
	"slices"

	"github.com/homsense/homsense/internal/files/table"
)

// oneColumn returns the column named, or else the only one of numbers that is not taken. flag is the one that names it.
func oneColumn(t *table.Table, name, flag string, taken ...int) ([]int, error) {
	if name != "" {
		return t.Select(name)
	}
	columns := without(t.Numeric(), taken...)
	if len(columns) == 1 {
		return columns, nil
	}
	hint := ""
	if t.Width() == 2 {
		hint = ", or with --decimal comma that they are one column"
	}
	return nil, fmt.Errorf("%s has %d columns of numbers (%s): say which holds the values with %s%s",
		t.Source, len(columns), t.List(columns...), flag, hint)
}

// optionalColumn returns the column that a flag names, or none if it names none.
func optionalColumn(t *table.Table, name string) ([]int, error) {
	if name == "" {
		return nil, nil
	}
	return t.Select(name)
}

// selectOnce returns the columns that a flag names, each of which must be another.
func selectOnce(t *table.Table, flag string, names []string) ([]int, error) {
	if len(names) == 0 {
		return nil, fmt.Errorf("%s names no column", flag)
	}
	columns, err := t.Select(names...)
	for i, column := range columns {
		if slices.Contains(columns[:i], column) {
			return nil, fmt.Errorf("%s names the column %s twice", flag, t.Name(column))
		}
	}
	return columns, err
}
