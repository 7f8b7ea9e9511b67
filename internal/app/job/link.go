package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/files/outfile"
	"github.com/homsense/homsense/internal/files/table"
	"github.com/homsense/homsense/internal/numeric/whiten"
	"github.com/homsense/homsense/link"
)

// Link asks for a regression on records of which some were wrongly linked.
type Link struct {
	Table string // a file

	Layout
	Response       string      // the column to predict
	Columns        []string    // the predictors; by default all that hold numbers
	Group, Trusted string      // columns
	Family         link.Family // empty means Gaussian

	// What the linker knows: the share of wrong links, and three kinds of column.
	Rate                    *float64
	Probability, Candidates string
	RateColumns             []string

	TimeLimit       *time.Duration // none if it is nil or zero
	Threads         *int
	Matches, Report string // files to write
}

// Files implements Request.
func (r Link) Files() Files {
	return Files{Inputs: []string{r.Table}, Matches: r.Matches, Report: r.Report}
}

func (r Link) givenLimit() *time.Duration { return r.TimeLimit }

func (r Link) validate(env Environment) error {
	switch {
	case r.Response == "":
		return errors.New("link needs --response, the column that may be wrongly linked")
	case r.Family != "" && !slices.Contains(LinkFamilies(), string(r.Family)):
		return fmt.Errorf("--family must be gaussian, binomial, poisson or gamma, not %q", r.Family)
	case r.Candidates != "" && r.RateColumns != nil:
		return errors.New("--candidates cannot be combined with --rate-columns; --probability can rank the candidates")
	case env.threads(r.Threads) < 0:
		return fmt.Errorf("--threads %d is negative", env.threads(r.Threads))
	}
	return validateTimeLimit(r.TimeLimit)
}

// LinkFamilies lists what a Link's Family may be.
func LinkFamilies() []string {
	return []string{string(link.Gaussian), string(link.Binomial), string(link.Poisson), string(link.Gamma)}
}

// Past so many numbers, garbage may grow to only this percentage of a table's memory. It holds few pointers, so collecting is cheap.
const largeTable, largeTableSlack = 5_000_000, 15

// linkedPerSecond is in the units of whiten.Work, as measured on one core for a whole fit.
const linkedPerSecond = 5e7

func (r Link) run(ctx context.Context, env Environment) (Answer, error) {
	in, err := await(env, readingInput, func() (linkInput, error) { return r.read(env) })
	if err != nil {
		return nil, err
	}
	rows, columns := in.Design.Dims()
	env = env.expecting(fmt.Sprintf("fitting %d rows with %d predictors", rows, columns), whiten.Work(rows, columns)/linkedPerSecond)
	if rows*columns > largeTable {
		defer debug.SetGCPercent(debug.SetGCPercent(largeTableSlack))
	}
	var result *link.Result
	interrupted := env.Interruptible(ctx, func(ctx context.Context) { result, err = r.fit(ctx, in.Problem, env) })
	if err != nil {
		return nil, inUsersTerms(env.limit.explain(err, "preparing the predictors"), in.sources...)
	}
	a := r.answer(in, result)
	unwritten := errors.Join(in.linksTable(result).Write(r.Matches), env.writeReport(r.Report, a))
	return a, cmp.Or(unwritten, interrupted)
}

// fit names the time limit in the warning of a fit that it stopped.
func (r Link) fit(ctx context.Context, p link.Problem, env Environment) (*link.Result, error) {
	ctx, cancel := env.limit.bound(ctx, 0)
	defer cancel()
	result, err := await(env, "fitting", func() (*link.Result, error) {
		return link.Solve(ctx, p, &homsense.Settings{Threads: env.threads(r.Threads)})
	})
	if err != nil || r.TimeLimit == nil || !errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return result, err
	}
	for i, w := range result.Warnings {
		if w.Code == "not_converged" {
			result.Warnings[i].Message = fmt.Sprintf("--time-limit %v ran out: %s", *r.TimeLimit, w.Message)
		}
	}
	return result, nil
}

// linksTable has each row that was used, with its number before it and its fit after.
func (in linkInput) linksTable(result *link.Result) outfile.Table {
	rows := in.design.numbers.Rows
	computed := []string{"fitted", "residual", "probability"}
	return outfile.Table{
		Header: slices.Concat([]string{"row"}, in.design.header(), computed),
		Rows:   len(rows),
		Texts: func() []bool {
			return slices.Concat([]bool{false}, in.design.textColumns(), make([]bool, len(computed)))
		},
		Row: func(i int, record []string) []string {
			record = in.design.table.AppendRow(append(record, strconv.Itoa(rows[i])), rows[i])
			fitted := result.Fitted[i]
			return append(record, table.FormatNumber(fitted), table.FormatNumber(in.Response[i]-fitted),
				table.FormatNumber(result.Probabilities[i]))
		},
	}
}
