package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/app/pipe"
)

func pipeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "pipe",
		Short:   "Run jobs for the Python and R packages, which start this themselves",
		Example: "  homsense pipe",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE: action(func(cmd *cobra.Command, _ []string) error {
			return pipe.Serve(cmd.Context(), os.Stdin, os.Stdout, parsePiped)
		}),
	}
}

// parsePiped is pipe.Parse. Nobody is at a terminal, and standard input carries the requests.
func parsePiped(args []string) (job.Request, job.Environment, error) {
	c, err := parseQuietly(args)
	if err != nil {
		return nil, job.Environment{}, inPlainWords(err)
	}
	r := c.storedRequest()
	env := c.environment(nil)
	env.Console = job.Console{}
	if slices.Contains(r.Files().Inputs, "-") {
		return nil, env, errors.New("a job cannot read standard input")
	}
	return r, env, c.ValidateFlagGroups()
}

// inPlainWords rewords the complaint about a value that is no number, or neither true nor false.
func inPlainWords(err error) error {
	invalid, isInvalid := errors.AsType[*pflag.InvalidValueError](err)
	if !isInvalid || !errors.As(err, new(*strconv.NumError)) {
		return err
	}
	wanted := "a number"
	switch invalid.GetFlag().Value.Type() {
	case "bool":
		wanted = "true or false"
	case "int", "uint64":
		wanted = "one whole number"
	}
	return fmt.Errorf("--%s must be %s, not %.40q", invalid.GetFlag().Name, wanted, invalid.GetValue())
}
