package cli

import (
	"github.com/spf13/cobra"

	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/solver/published"
)

func solveCommand() *jobCommand {
	c := &jobCommand{Command: &cobra.Command{
		Use:   "solve DESIGN VALUES",
		Short: "Fit a linear model to values that lost their order",
		Long: `Fit a linear model to values that lost their order, and prove that no other
matching of values to rows fits better.

DESIGN has a row for each possible measurement and a column for each unknown.
VALUES lists the measurements in any order; some may be missing, or spurious.
If several columns moved together, --responses fits them with one matching.
If some may be corrupt, --overlap auto leaves out those that fit no row.
A file named - is standard input. A column is a header name or a number from 1.`,
		Example: `  homsense solve examples/design.csv examples/values.csv
  homsense solve examples/design.csv examples/values.csv --matches pairs.csv --report fit.html
  homsense solve examples/design.csv examples/values.csv --intercept --columns a,b,c --json`,
		Args: twoFiles("DESIGN", "VALUES"),
	}}
	var r job.Solve
	flags := c.Flags()
	search := c.addSearchFlags(published.RegressionMethods())
	c.addOutputFlags(&r.Matches, &r.Report, matchedRows)
	c.addLayoutFlags(&r.Layout)
	c.addModelFlags(&r.Model)
	flags.StringVar(&r.Value, "value", "", "the `column` of VALUES to use, if it has several")
	flags.StringSliceVar(&r.Responses, "responses", nil, "several `columns` of VALUES that moved together, or all")
	flags.Float64SliceVar(&r.Weights, "weights", nil, "`numbers` that multiply each response's sum of squares (default 1 over its variance)")
	flags.StringVar(&r.Group, "group", "", "a `column` of labels in both files; values move only within their group")
	flags.BoolVar(&r.Ordered, "ordered", false, "some values were lost, but the rest kept their order")
	flags.BoolVar(&r.Signs, "signs", false, "the values' signs were lost too")
	flags.Var((*autoOverlap)(&r.Overlap), "overlap",
		"match only this many pairs, or this share of the rows or values; auto leaves out what fits nothing")
	flags.StringVar((*string)(&r.Estimate), "estimate", string(job.Optimum),
		"optimum, or likelihood: the likeliest answer over all matchings, which is better in heavy noise")
	noise := flags.Float64("noise", 0, "the noise's standard `deviation` (default estimated)")
	c.request = func(files []string) job.Request {
		r.Design = files[0]
		r.Values = files[1]
		r.Search = search()
		r.Noise = given(flags, "noise", noise)
		return r
	}
	return c
}
