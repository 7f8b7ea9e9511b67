// Package cli is the homsense command line. It turns flags into a request, catches signals,
// draws the progress line, prints the answer and chooses the exit status.
package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/homsense/homsense/internal/app/job"
)

// Exit statuses.
const (
	exitAnswer      = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// failure marks an error that arose after the command line was understood.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// jobCommands are those that make a job.Request. A batch and a worker can run each of them.
var jobCommands = []struct {
	name   string
	define func() *jobCommand
}{
	{name: "solve", define: solveCommand},
	{name: "calibrate", define: calibrateCommand},
	{name: "align", define: alignCommand},
	{name: "register", define: registerCommand},
	{name: "link", define: linkCommand},
	{name: "check", define: checkCommand},
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "homsense",
		Short: "Fit a model when nobody knows which measurement belongs to which row",
		Example: `  homsense solve examples/design.csv examples/values.csv
  homsense calibrate examples/peaks.csv examples/atlas.csv
  homsense align examples/left.csv examples/right.csv
  homsense register examples/model.csv examples/scene.csv
  homsense link examples/records.csv --response income`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("homsense {{.Version}}\n")
	root.Flags().Bool("version", false, "print the release, and the processor's kernel") // cobra's own would take -v
	for _, known := range jobCommands {
		c := known.define()
		c.PreRunE = c.validate
		c.RunE = action(c.run)
		completeFlags(c.Command, c.methods, c.transforms)
		root.AddCommand(c.Command)
	}
	for _, cmd := range []*cobra.Command{reproduceCommand(), batchCommand(), workerCommand(), pipeCommand()} {
		completeFlags(cmd, nil, nil)
		root.AddCommand(cmd)
	}
	return root
}

// Main runs the command line in os.Args and returns the exit status.
func Main() int {
	cmd, err := rootCommand().ExecuteC()
	switch {
	case err == nil:
		return exitAnswer
	case errors.Is(err, job.ErrInterrupted):
		return exitInterrupted
	case errors.As(err, new(failure)):
		fmt.Fprintf(os.Stderr, "homsense: %v\n", err)
		return exitFailure
	default:
		fmt.Fprintf(os.Stderr, "homsense: %s\nRun '%s --help' for usage.\n", strings.TrimSpace(err.Error()), cmd.CommandPath())
		return exitUsage
	}
}

// action adapts a command's work to cobra, so that its errors are not taken for bad usage.
func action(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := run(cmd, args); err != nil {
			return failure{error: err}
		}
		return nil
	}
}
