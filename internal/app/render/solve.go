package render

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/files/chart"
	"github.com/homsense/homsense/sense"
)

type solveView struct{ *job.SolveAnswer }

func (a solveView) arguments() []string { return []string{"solve", a.Request.Design, a.Request.Values} }

func (a solveView) summarise(s *summary) {
	unproved := ""
	if a.Problem.Likelihood {
		unproved = "This is the likeliest answer found over all matchings, and not the least-squares optimum, which the lower bound is about."
	}
	if len(a.Responses) > 1 {
		unproved = "With so many unknowns and responses a proof is out of reach, and none was attempted."
	}
	s.judge(a.Certificate, unproved)
	if a.Problem.Overlap != 0 {
		s.say(a.describeOverlap())
	}
	if a.Problem.Overlap == sense.AutoOverlap && !a.Problem.Exhaustive && a.Status == homsense.Stopped {
		s.say("Unless --time-limit is given, --overlap auto spends under a second on the proof.")
	}
	a.listCoefficients(s)
	s.alternatives(len(a.Alternatives), "coefficients", func(i int) (float64, []float64) {
		return a.Alternatives[i].Objective, a.Alternatives[i].Coefficients
	})
	s.line()
	s.columns(a.Columns)
	if len(a.TextColumns) > 0 {
		s.line("not used", strings.Join(a.TextColumns, ", ")+" (not numbers)")
	}
	if a.Map == nil {
		rows, _ := a.Problem.Design.Dims()
		s.line("matched", describeMatching(len(a.Matches), a.ValueCount(), "values", rows, "rows"))
	} else {
		s.line("map", fmt.Sprintf("%d (counted from 0) fits best of the %d", *a.Map, len(a.Problem.Maps)))
	}
	if a.Problem.Overlap != 0 && len(a.Matches) < len(a.Problem.Values) {
		s.line("values left out", abridge(a.leftOut(), func(i int) string { return fmt.Sprintf("%.6g", a.Problem.Values[i]) }))
	}
	s.uncertain(a.Result.Uncertain)
	if a.Problem.Likelihood {
		s.line("noise", fmt.Sprintf("%.4g", a.Result.Noise))
	}
	if len(a.Responses) > 1 {
		s.bounds(a.Certificate, "weighted sum of squared residuals")
		s.effort(a.Certificate)
		return
	}
	s.certificate(a.Certificate, len(a.Result.Residuals))
}

func (a solveView) listCoefficients(s *summary) {
	heading := "Coefficients"
	switch {
	case a.StandardErrors == nil:
	case a.GivenMatching:
		heading += " ± standard errors, which hold only if the matching is right"
	default:
		heading += " ± standard errors, which allow for swaps between close values but not for a distinct answer"
	}
	if a.Signs != nil {
		heading += "; up to sign, since negating them all fits equally well"
	}
	s.line(heading)
	list := func(indent string, coefficients, errors []float64) {
		for j, name := range a.Names {
			cells := []string{indent + name, fmt.Sprintf("% .10g", coefficients[j])}
			if errors != nil {
				cells = append(cells, fmt.Sprintf("± %.2g", errors[j]))
			}
			s.line(cells...)
		}
	}
	if len(a.Responses) < 2 {
		list("  ", a.Coefficients, a.StandardErrors)
		return
	}
	for _, response := range a.Responses {
		s.line(fmt.Sprintf("  %s: noise %.3g, weight %.3g", oneLine(response.Name), response.Noise, response.Weight))
		list("    ", response.Coefficients, response.StandardErrors)
	}
}

// describeOverlap says which matchings the status is about.
func (a solveView) describeOverlap() string {
	if a.Problem.Overlap == sense.AutoOverlap {
		return fmt.Sprintf("The status is about matchings of %d pairs; that number was chosen from the data, and is not proved.", len(a.Matches))
	}
	return fmt.Sprintf("The status is about matchings of %d pairs.", len(a.Matches))
}

// leftOut returns the values that have no row, as indices into the problem's.
func (a solveView) leftOut() (indices []int) {
	matched := make([]bool, len(a.Problem.Values))
	for _, match := range a.Result.Matches {
		matched[match[1]] = true
	}
	for i := range matched {
		if !matched[i] {
			indices = append(indices, i)
		}
	}
	return indices
}

// plottedResponses is the most responses that a page draws.
const plottedResponses = 12

func (a solveView) plots() (plots []chart.Chart) {
	if len(a.Responses) < 2 {
		plots = a.fitPlots("", a.ValueName, a.Fitted, a.Result.Residuals)
	} else {
		for j, response := range a.Responses[:min(len(a.Responses), plottedResponses)] {
			fitted := func(i int) float64 { return a.FittedResponse(j, i) }
			plots = append(plots, a.fitPlots(": "+response.Name, response.Name, fitted, a.Result.Responses[j].Residuals)...)
		}
	}
	if len(a.Alternatives) > 0 {
		plots = append(plots, a.rivalsPlot())
	}
	return append(plots, searchPlot(a.Certificate))
}

// fitPlots draws one column of values. Its titles end in the suffix.
func (a solveView) fitPlots(suffix, name string, fitted func(i int) float64, residuals []float64) []chart.Chart {
	against := func(y func(i int) float64) []chart.Curve {
		return scatter(len(residuals), a.Result.Uncertain, "uncertain match", func(i int) (float64, float64) { return fitted(i), y(i) })
	}
	values := against(func(i int) float64 { return fitted(i) + residuals[i] })
	return []chart.Chart{
		{Title: "Values against fitted" + suffix, XLabel: "fitted", YLabel: name, Curves: values},
		{Title: "Residuals" + suffix, XLabel: "fitted", YLabel: "residual", Curves: against(func(i int) float64 { return residuals[i] })},
	}
}

func (a solveView) rivalsPlot() chart.Chart {
	all := a.Coefficients
	if a.Responses != nil {
		all = nil
		for _, response := range a.Responses {
			all = append(all, response.Coefficients...)
		}
	}
	own := chart.Curve{Name: "the answer", Mark: chart.Dots}
	own.Add(0, a.Objective)
	rivals := chart.Curve{Name: "alternatives", Mark: chart.Squares}
	for _, other := range a.Alternatives {
		distance := floats.Distance(other.Coefficients, all, 2) / floats.Norm(all, 2)
		rivals.Add(distance, other.Objective)
	}
	curves := []chart.Curve{own, rivals}
	return chart.Chart{Title: "Rivals", XLabel: "relative distance of the coefficients", YLabel: "objective", Curves: curves}
}
