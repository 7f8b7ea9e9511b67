package render

import (
	"fmt"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/files/chart"
	"github.com/homsense/homsense/link"
)

type linkView struct{ *job.LinkAnswer }

func (a linkView) arguments() []string { return []string{"link", a.Request.Table} }

// distrusted marks the links that are more likely wrong than right.
func (a linkView) distrusted() []bool {
	marks := make([]bool, len(a.Result.Probabilities))
	for i, p := range a.Result.Probabilities {
		marks[i] = p < 0.5
	}
	return marks
}

func (a linkView) warns(code string) bool { return job.Certificate{Warnings: a.Warnings}.Warns(code) }

func (a linkView) summarise(s *summary) {
	if a.Verdict == homsense.Reliable {
		s.say("Reliable: the fit is far better than chance, and the share of wrong links is known well enough.")
	} else {
		s.giveVerdict(a.Verdict, reasonFor(a.Warnings))
	}
	s.say(a.describeRate())
	s.line("", "coefficient", "standard error", "95% interval", a.plainName())
	for j, name := range a.Names {
		deviation, interval := "unknown", "unknown"
		if a.Intervals != nil {
			deviation = fmt.Sprintf("%.3g", a.StandardErrors[j])
			interval = fmt.Sprintf("%.5g to %.5g", a.Intervals[j][0], a.Intervals[j][1])
		}
		s.line(name, fmt.Sprintf("% .6g", a.Coefficients[j]), deviation, interval, fmt.Sprintf("% .6g", a.LeastSquares[j]))
	}
	if a.warns("unknown_rate") {
		a.listByRate(s)
	}
	s.line()
	s.columns(a.Columns)
	s.line("family", string(a.Family))
	s.line("method", string(a.Method))
	s.line("rows", fmt.Sprintf("%d, of which %d are more likely wrong than right; --matches lists them all",
		len(a.Result.Fitted), count(a.distrusted())))
	s.line("noise", fmt.Sprintf("%.4g", a.Noise))
	s.line("time", shortDuration(a.Seconds))
}

func (a linkView) plainName() string {
	if a.Family == link.Gaussian {
		return "least squares"
	}
	return "plain fit"
}

// describeRate says what share of the links was taken to be wrong, and on whose word.
func (a linkView) describeRate() string {
	rate := 100 * a.MismatchRate
	low := 100 * a.RateInterval[0]
	high := 100 * a.RateInterval[1]
	allows := " The coefficients allow for that, and the last column does not."
	switch {
	case a.Method == link.Plain && high == 0:
		return "Every link is taken as right, so this is the plain fit."
	case a.Method == link.Plain:
		return fmt.Sprintf("No correction was made. Up to %.1f%% of the links may be wrong, and the intervals allow for that.", high)
	case a.Request.Rate != nil:
		return fmt.Sprintf("%.3g%% of the links are taken to be wrong, as given.", rate) + allows
	case a.Request.Probability != "":
		return fmt.Sprintf("About %.1f%% of the links are wrong, by the linker's probabilities.", rate) + allows
	case low == high:
		return fmt.Sprintf("About %.1f%% of the links look wrong.", rate) + allows
	}
	return fmt.Sprintf("About %.1f%% of the links look wrong (%.1f to %.1f%%).", rate, low, high) + allows
}

func (a linkView) listByRate(s *summary) {
	if len(a.ByRate) < 2 {
		return
	}
	s.line()
	s.line("The coefficients if this share of the links is wrong")
	header := []string{""}
	for _, fit := range a.ByRate {
		header = append(header, fmt.Sprintf(" %.3g%%", 100*fit.Rate))
	}
	s.line(header...)
	for j, name := range a.Names {
		cells := []string{name}
		for _, fit := range a.ByRate {
			cells = append(cells, fmt.Sprintf("% .4g", fit.Coefficients[j]))
		}
		s.line(cells...)
	}
}

// details implements detailedView.
func (a linkView) details(s *summary) {
	if !a.warns("unknown_rate") {
		a.listByRate(s)
	}
}

// plottedSlopes is the most coefficients that a page draws against the rate.
const plottedSlopes = 8

func (a linkView) plots() []chart.Chart {
	r := a.Result
	marks := a.distrusted()
	draw := func(point func(i int) (x, y float64)) []chart.Curve {
		return scatter(len(marks), marks, "probably wrong", point)
	}
	responses := draw(func(i int) (x, y float64) { return r.Fitted[i], a.Response[i] })
	residuals := draw(func(i int) (x, y float64) { return r.Fitted[i], a.Response[i] - r.Fitted[i] })
	doubts := draw(func(i int) (x, y float64) { return a.Response[i] - r.Fitted[i], 1 - r.Probabilities[i] })
	plots := []chart.Chart{
		{Title: "Responses against fitted", XLabel: "fitted", YLabel: a.Request.Response, Curves: responses},
		{Title: "Residuals", XLabel: "fitted", YLabel: "residual", Curves: residuals},
		{Title: "Which links to trust", XLabel: "residual", YLabel: "chance that the link is wrong", Curves: doubts, FromZero: true},
	}
	for j := 1; j < min(len(a.Names), 1+plottedSlopes) && len(a.ByRate) > 1; j++ {
		plots = append(plots, a.ratePlot(j))
	}
	return plots
}

func (a linkView) ratePlot(j int) chart.Chart {
	corrected := chart.Curve{Name: "the plain fit, corrected", Mark: chart.Line}
	for _, fit := range a.ByRate {
		corrected.Add(100*fit.Rate, fit.Coefficients[j])
	}
	answer := chart.Curve{Name: "the answer", Mark: chart.Squares}
	answer.Add(100*a.MismatchRate, a.Coefficients[j])
	return chart.Chart{
		Title:  a.Names[j] + " against the assumed rate",
		XLabel: "wrong links, %",
		YLabel: "coefficient",
		Curves: []chart.Curve{corrected, answer},
	}
}
