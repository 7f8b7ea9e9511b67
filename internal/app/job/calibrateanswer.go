package job

import (
	"slices"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/calibrate"
)

// CalibrateAnswer answers a Calibrate. Its matches count the rows of the files, and those of its Result count the Problem's.
type CalibrateAnswer struct {
	Certificate
	Coefficients     []float64               `json:"coefficients"`
	Chebyshev        []float64               `json:"chebyshev"`
	Domain           [2]float64              `json:"domain"`
	Degree           int                     `json:"degree"`
	Within           float64                 `json:"within"`
	RMS              float64                 `json:"rms"`
	Matches          []homsense.Match        `json:"matches"`
	Log10FalseAlarms float64                 `json:"log10_false_alarms"`
	Alternatives     []calibrate.Alternative `json:"alternatives"`
	Region           calibrate.Region        `json:"region"`

	Request       Calibrate         `json:"-"`
	Problem       calibrate.Problem `json:"-"`
	Result        *calibrate.Result `json:"-"`
	Columns       []UsedColumns     `json:"-"`
	MeasuredName  string            `json:"-"`
	ReferenceName string            `json:"-"`
	Reason        string            `json:"-"` // for a verdict that is not good
}

func (r Calibrate) answer(p calibrate.Problem, result *calibrate.Result, sources sourcePair, applied *source) *CalibrateAnswer {
	measured := sources[0]
	reference := sources[1]
	reason := ""
	if result.Verdict != homsense.Reliable && result.Assessment != homsense.Skipped {
		reason = result.Warnings[0].Message
	}
	sources.addWarnings(&result.Certificate)
	if applied != measured {
		result.Warnings = slices.Concat(result.Warnings, applied.numbers.Warnings, beyondDomain(applied, result.Domain))
	}
	return &CalibrateAnswer{
		Certificate:      newCertificate(result.Certificate, r.Search, nil),
		Coefficients:     result.Coefficients,
		Chebyshev:        result.Chebyshev,
		Domain:           result.Domain,
		Degree:           result.Degree,
		Within:           result.Within,
		RMS:              result.RMS,
		Matches:          sources.inFiles(result.Matches),
		Log10FalseAlarms: result.Log10FalseAlarms,
		Alternatives:     listed(result.Alternatives),
		Region:           result.Region,
		Request:          r,
		Problem:          p,
		Result:           result,
		Columns:          sources.used(applied),
		MeasuredName:     measured.table.Name(measured.columns[0]),
		ReferenceName:    reference.table.Name(reference.columns[0]),
		Reason:           reason,
	}
}

// Calibrated returns the measured position of match i, in the units of the reference.
func (a *CalibrateAnswer) Calibrated(i int) float64 {
	return a.Result.Apply(a.Problem.Measured[a.Result.Matches[i][0]])
}

// computed returns what --matches adds to each match.
func (a *CalibrateAnswer) computed() []computedColumn {
	return []computedColumn{{name: "calibrated", at: a.Calibrated}, residualColumn(a.Result.Residuals)}
}
