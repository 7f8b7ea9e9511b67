package render

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/homsense/homsense/internal/app/job"
)

// A summary is text for a person: a verdict, and lines whose cells are aligned.
type summary struct {
	verdict []string
	doubted bool
	lines   [][]string
}

func (s *summary) line(cells ...string) { s.lines = append(s.lines, cells) }

func (s *summary) say(sentence string) { s.verdict = append(s.verdict, sentence) }

func (s *summary) write(out io.Writer) error {
	var text strings.Builder
	if s.verdict != nil {
		text.WriteString(strings.Join(s.verdict, "\n") + "\n\n")
	}
	for _, cells := range s.lines {
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	const padding = 2
	w := tabwriter.NewWriter(out, 0, 0, padding, ' ', 0)
	if _, err := w.Write([]byte(text.String())); err != nil {
		return err
	}
	return w.Flush()
}

func (s *summary) certificate(c job.Certificate, pairs int) {
	s.bounds(c, "sum of squared residuals")
	s.line("RMS residual", fmt.Sprintf("%.4g", math.Sqrt(c.Objective/float64(pairs))))
	s.effort(c)
}

// bounds gives the status, and the objective with what it is.
func (s *summary) bounds(c job.Certificate, objective string) {
	s.line("status", string(c.Status))
	s.line("objective", fmt.Sprintf("%.8g (%s)", c.Objective, objective))
	s.line("lower bound", fmt.Sprintf("%.8g", c.LowerBound))
}

func (s *summary) effort(c job.Certificate) {
	s.line("search", fmt.Sprintf("%s, %d evaluations, %d %s, %s kernel",
		shortDuration(c.Seconds), c.Evaluations, c.Threads, job.Plural(c.Threads, "thread"), c.Kernel))
}

// alternatives lists the first few of so many, each as its objective and its numbers.
func (s *summary) alternatives(count int, what string, each func(i int) (float64, []float64)) {
	const listed = 3
	if count == 0 {
		return
	}
	s.line()
	s.line("Alternatives")
	s.line("  objective", what)
	for i := range min(count, listed) {
		objective, numbers := each(i)
		s.line(fmt.Sprintf("  %.6g", objective), abridge(numbers, func(x float64) string { return fmt.Sprintf("%.6g", x) }))
	}
	if count > listed {
		s.line("  …", fmt.Sprintf("--json lists all %d", count))
	}
}

// columns says which columns were read, and for what.
func (s *summary) columns(used []job.UsedColumns) {
	var parts []string
	for _, columns := range used {
		parts = append(parts, columns.Role+": "+abridge(columns.Names, oneLine))
	}
	if parts != nil {
		s.line("columns", strings.Join(parts, "; "))
	}
}

// oneLine keeps a name with a tab or a line end from breaking the summary's layout.
func oneLine(name string) string { return strings.Join(strings.Fields(name), " ") }

func (s *summary) uncertain(marks []bool) {
	if count(marks) > 0 {
		s.line("uncertain", fmt.Sprintf("%d of the matches; --matches marks them", count(marks)))
	}
}

func count(marks []bool) (marked int) {
	for _, mark := range marks {
		if mark {
			marked++
		}
	}
	return marked
}

func describeMatching(pairs, count int, noun string, otherCount int, otherNoun string) string {
	if pairs < min(count, otherCount) {
		return fmt.Sprintf("%d of the %d %s, to %d of the %d %s", pairs, count, noun, pairs, otherCount, otherNoun)
	}
	if count > otherCount {
		return describeMatching(pairs, otherCount, otherNoun, count, noun)
	}
	return fmt.Sprintf("all %d %s, to %d of the %d %s", count, noun, count, otherCount, otherNoun)
}

func shortDuration(seconds float64) string {
	const roundsToOne = 0.9995 // at three digits
	switch {
	case seconds < roundsToOne:
		return fmt.Sprintf("%.3g ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.3g s", seconds)
	}
	return (time.Duration(seconds) * time.Second).String()
}

// abridge lists the first few items.
func abridge[T int | float64 | string](items []T, text func(T) string) string {
	const listed = 12
	var texts []string
	for _, item := range items[:min(len(items), listed)] {
		texts = append(texts, text(item))
	}
	if len(items) > listed {
		texts = append(texts, "…")
	}
	return strings.Join(texts, ", ")
}
