package cli

import (
	"github.com/spf13/cobra"

	"github.com/homsense/homsense/internal/app/job"
)

func linkCommand() *jobCommand {
	c := &jobCommand{Command: &cobra.Command{
		Use:   "link TABLE --response COL",
		Short: "Fit a regression to records of which some were wrongly linked",
		Long: `Fit a regression to a table in which some of the responses may belong to other
rows, and say which links to distrust. The fit is corrected if the share of wrong
links is given, or shows in the data. Otherwise it is the plain fit, with what
other shares would make of it.

It suits many columns, many rows and real noise. An intercept is always fitted.
A file named - is standard input. A column is a header name or a number from 1.`,
		Example: `  homsense link examples/records.csv --response income --columns age,hours,region
  homsense link examples/records.csv --response income --columns age,hours --rate 30% --matches links.csv`,
		Args: oneFile("TABLE"),
	}}
	var r job.Link
	flags := c.Flags()
	c.addOutputFlags(&r.Matches, &r.Report, "each row with its probability of being rightly linked")
	c.addLayoutFlags(&r.Layout)
	flags.StringVar(&r.Response, "response", "", "the `column` to predict")
	flags.StringSliceVar(&r.Columns, "columns", nil,
		"the predictors' `columns`; those of text become indicators (default all that hold numbers)")
	flags.StringVar(&r.Group, "group", "", "a `column` of labels; responses moved only within their group")
	flags.StringVar(&r.Trusted, "trusted", "", "a `column` that marks, with 1, true or yes, the rows known to be linked rightly")
	flags.StringVar((*string)(&r.Family), "family", "gaussian",
		"the kind of response: gaussian, binomial (0 or 1), poisson (counts) or gamma")
	rate := new(share)
	flags.Var(rate, "rate", "the known share of wrong links among all rows, such as 0.05 or 5% (default estimated)")
	flags.StringVar(&r.Probability, "probability", "", "a `column` with the linker's probability that each link is right")
	flags.StringSliceVar(&r.RateColumns, "rate-columns", nil, "`columns` on which the chance of a wrong link depends")
	flags.StringVar(&r.Candidates, "candidates", "",
		"a `column` of labels; rows that share one are rival links, of which at most one is right")
	threads := flags.Int("threads", 0, "threads to work on (default all cores)")
	limit := c.addTimeLimitFlag("stop and give the fit so far")
	c.request = func(files []string) job.Request {
		r.Table = files[0]
		r.Rate = given(flags, "rate", (*float64)(rate))
		r.Threads = given(flags, "threads", threads)
		r.TimeLimit = limit()
		return r
	}
	return c
}
