package job

import (
	"cmp"
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/link"
)

// LinkAnswer answers a Link.
type LinkAnswer struct {
	Names          []string           `json:"names"`
	Coefficients   []float64          `json:"coefficients"`
	StandardErrors []float64          `json:"standard_errors,omitempty"`
	Intervals      [][2]float64       `json:"intervals,omitempty"`
	LeastSquares   []float64          `json:"least_squares"`
	MismatchRate   float64            `json:"mismatch_rate"`
	Noise          float64            `json:"noise"`
	Warnings       []homsense.Warning `json:"warnings"`
	Seconds        float64            `json:"seconds"`
	Verdict        homsense.Verdict   `json:"verdict"`
	Family         link.Family        `json:"family"`
	Method         link.Method        `json:"method"`
	RateInterval   [2]float64         `json:"rate_interval"`
	ByRate         []link.RatedFit    `json:"by_rate"`

	Request  Link          `json:"-"`
	Columns  []UsedColumns `json:"-"`
	Response []float64     `json:"-"`
	Rows     []int         `json:"-"` // of the file, for each of the response's
	Result   *link.Result  `json:"-"`
}

// AllWarnings implements Answer.
func (a *LinkAnswer) AllWarnings() []homsense.Warning { return a.Warnings }

func (r Link) answer(in linkInput, result *link.Result) *LinkAnswer {
	verdict := result.Verdict
	if verdict == homsense.Reliable && in.advice != nil {
		verdict = homsense.Doubtful
	}
	return &LinkAnswer{
		Verdict:        verdict,
		Family:         cmp.Or(r.Family, link.Gaussian),
		Method:         result.Method,
		RateInterval:   result.RateInterval,
		ByRate:         listed(result.ByRate),
		Names:          in.names,
		Coefficients:   result.Coefficients,
		StandardErrors: result.StandardErrors,
		Intervals:      result.Intervals,
		LeastSquares:   result.LeastSquares,
		MismatchRate:   result.MismatchRate,
		Noise:          result.Noise,
		Warnings:       listed(slices.Concat(in.design.numbers.Warnings, in.advice, result.Warnings)),
		Seconds:        result.Elapsed.Seconds(),
		Request:        r,
		Columns:        in.used,
		Response:       in.Response,
		Rows:           in.design.numbers.Rows,
		Result:         result,
	}
}
