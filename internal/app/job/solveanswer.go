package job

import (
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/sense"
)

// SolveAnswer answers a Solve. Its matches count the rows of the files, and those of its Result count the Problem's.
type SolveAnswer struct {
	Certificate
	Names          []string            `json:"names"`
	Coefficients   []float64           `json:"coefficients"`
	Matches        []homsense.Match    `json:"matches"`
	Signs          []int               `json:"signs,omitempty"`
	Map            *int                `json:"map,omitempty"`
	StandardErrors []float64           `json:"standard_errors,omitempty"`
	GivenMatching  bool                `json:"given_matching,omitempty"`
	Noise          *float64            `json:"noise,omitempty"`
	Alternatives   []sense.Alternative `json:"alternatives"`
	Responses      []Response          `json:"responses,omitempty"`

	Request     Solve         `json:"-"`
	Problem     sense.Problem `json:"-"`
	Result      *sense.Result `json:"-"`
	Columns     []UsedColumns `json:"-"`
	ValueName   string        `json:"-"`
	TextColumns []string      `json:"-"` // of the design, which were passed over
}

// Response is the fit of one of the columns that --responses names.
type Response struct {
	Name           string    `json:"name"`
	Coefficients   []float64 `json:"coefficients"`
	StandardErrors []float64 `json:"standard_errors,omitempty"`
	Noise          float64   `json:"noise"`
	Weight         float64   `json:"weight"`
}

func (r Solve) answer(p sense.Problem, o outcome[sense.Result], sources sourcePair) *SolveAnswer {
	design, values := sources[0], sources[1]
	result := o.result
	result.Warnings = slices.Concat(r.ignored(design), r.ignoredResponses(sources), result.Warnings)
	sources.addWarnings(&result.Certificate)
	a := &SolveAnswer{
		Certificate:    newCertificate(result.Certificate, r.Search, o.history),
		Names:          r.names(design),
		Coefficients:   result.Coefficients,
		Matches:        sources.inFiles(result.Matches),
		Signs:          result.Signs,
		StandardErrors: result.StandardErrors,
		GivenMatching:  result.GivenMatching,
		Alternatives:   listed(result.Alternatives),
		Request:        r,
		Problem:        p,
		Result:         result,
		Columns:        sources.used(),
		ValueName:      values.table.Name(values.columns[0]),
	}
	for j, own := range result.Responses {
		a.Responses = append(a.Responses, Response{
			Name:           values.table.Name(values.columns[j]),
			Coefficients:   own.Coefficients,
			StandardErrors: own.StandardErrors,
			Noise:          own.Noise,
			Weight:         own.Weight,
		})
	}
	if p.Maps != nil {
		a.Map = &result.Map
	}
	if !r.isPublished() {
		a.Noise = &result.Noise
	}
	if len(r.Columns) == 0 {
		a.TextColumns = design.namesOf(without(design.table.Labels(), design.group...))
	}
	return a
}

// ignoredResponses warns of the columns that --responses all passed over, or took although they look like ids.
func (r Solve) ignoredResponses(sources sourcePair) []homsense.Warning {
	if !slices.Equal(r.Responses, []string{AllResponses}) {
		return nil
	}
	return Model{}.ignored(sources[1])
}

// ValueCount returns the rows of values that were used.
func (a *SolveAnswer) ValueCount() int {
	if a.Problem.Responses == nil {
		return len(a.Problem.Values)
	}
	count, _ := a.Problem.Responses.Dims()
	return count
}

// FittedResponse returns a response's fitted value for a match.
func (a *SolveAnswer) FittedResponse(response, i int) float64 {
	return a.Problem.Responses.At(a.Result.Matches[i][1], response) - a.Result.Responses[response].Residuals[i]
}

// Fitted returns the fitted value behind a residual.
func (a *SolveAnswer) Fitted(i int) float64 {
	if a.Responses != nil {
		return a.FittedResponse(0, i)
	}
	if a.Map != nil {
		return a.Problem.Values[i] - a.Result.Residuals[i]
	}
	return a.Problem.Values[a.Result.Matches[i][1]] - a.Result.Residuals[i]
}

// computed returns what --matches adds to each match.
func (a *SolveAnswer) computed() []computedColumn {
	if len(a.Responses) > 1 {
		return withUncertain(a.computedForResponses(), a.Result.Uncertain)
	}
	columns := []computedColumn{{name: "fitted", at: a.Fitted}, residualColumn(a.Result.Residuals)}
	if a.Signs != nil {
		columns = append(columns, computedColumn{name: "sign", at: func(i int) float64 { return float64(a.Signs[i]) }})
	}
	return withUncertain(columns, a.Result.Uncertain)
}

func (a *SolveAnswer) computedForResponses() (columns []computedColumn) {
	for j, response := range a.Responses {
		residuals := residualColumn(a.Result.Responses[j].Residuals)
		residuals.name += "_" + response.Name
		fitted := computedColumn{name: "fitted_" + response.Name, at: func(i int) float64 { return a.FittedResponse(j, i) }}
		columns = append(columns, fitted, residuals)
	}
	return columns
}
