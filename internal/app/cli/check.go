package cli

import (
	"github.com/spf13/cobra"

	"github.com/homsense/homsense/internal/app/job"
)

func checkCommand() *jobCommand {
	c := &jobCommand{Command: &cobra.Command{
		Use:   "check (--unknowns N | --design FILE)",
		Short: "Say whether the coefficients can be recovered at all",
		Long: `Say whether exact measurements determine the coefficients, once their order is
lost or one of a list of linear maps has acted on them.

With --unknowns the answer is for a generic design, from the paper's theorems.
With --design it is for that design, in exact arithmetic, and shows two inputs
that look alike if there are any.`,
		Example: `  homsense check --unknowns 3 --rows 100 --values 80
  homsense check --unknowns 2 --maps examples/maps.json
  homsense check --design examples/design.csv --intercept`,
		Args: cobra.NoArgs,
	}}
	var r job.Check
	flags := c.Flags()
	addJSONFlag(flags, &c.json)
	c.addLayoutFlags(&r.Layout)
	c.addModelFlags(&r.Model)
	unknowns := flags.Int("unknowns", 0, "the number of coefficients of a generic design")
	rows := flags.Int("rows", 0, "the number of rows of a generic design")
	values := flags.Int("values", 0, "how many of the rows are measured (default all)")
	responses := flags.Int("responses", 0, "how many columns of values moved together (default 1)")
	flags.BoolVar(&r.Signs, "signs", false, "the values' signs are lost too")
	flags.StringVar(&r.Design, "design", "", "the `file` of your own design")
	limit := c.addTimeLimitFlag("give up after this long")
	c.request = func(_ []string) job.Request {
		r.Unknowns = given(flags, "unknowns", unknowns)
		r.Rows = given(flags, "rows", rows)
		r.Values = given(flags, "values", values)
		r.Responses = given(flags, "responses", responses)
		r.TimeLimit = limit()
		return r
	}
	return c
}
