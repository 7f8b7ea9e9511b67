package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/app/render"
)

// Manifests and workers' messages keep a job as its list of arguments. This file reads and writes that form.

var storedJobs = job.Codec{Parse: parseJob, JSON: render.JSON, WritePage: render.WritePage}

// mostFiles is the most files that any command takes before its flags.
const mostFiles = 2

// parseJob returns the request that a stored list of arguments makes. If the list is understood
// but asks for what only the command line may do, it returns the request and an error.
func parseJob(args []string) (job.Request, error) {
	c, err := parseQuietly(args)
	if err != nil {
		return nil, err
	}
	r := c.storedRequest()
	if c.Flags().Changed("server") || c.Flags().Changed("listen") || slices.Contains(r.Files().Inputs, "-") {
		return r, errors.New("a job cannot use --server, --listen or standard input")
	}
	return r, nil
}

// parseQuietly returns the command that the first argument names, with its flags set from the rest. It prints nothing.
func parseQuietly(args []string) (*jobCommand, error) {
	c, err := findJobCommand(args)
	if err != nil {
		return nil, err
	}
	c.SetOut(io.Discard)
	c.SetErr(io.Discard)
	return c, c.ParseFlags(args[1:])
}

func findJobCommand(args []string) (*jobCommand, error) {
	var names []string
	for _, known := range jobCommands {
		if len(args) > 0 && args[0] == known.name {
			return known.define(), nil
		}
		names = append(names, known.name)
	}
	last := len(names) - 1
	return nil, fmt.Errorf("a job's first argument must be %s or %s", strings.Join(names[:last], ", "), names[last])
}

// storedRequest returns the request of a parsed command, even if it has the wrong number of files.
func (c *jobCommand) storedRequest() job.Request {
	files := c.Flags().Args()
	err := c.ValidateArgs(files)
	if err == nil {
		return c.request(files)
	}
	named := c.request(make([]string, mostFiles)).Files()
	inFlags := slices.DeleteFunc(named.Inputs, func(spec string) bool { return spec == "" })
	named.Inputs = slices.Concat(files, inFlags)
	return job.Malformed{Named: named, Reason: err.Error()}
}

// localFlags do not change the problem that is proved. Workers are not sent them, so that a run can be resumed with others.
var localFlags = []string{
	"matches", "report", "output", "apply", "server", "listen", "json", "threads", "time-limit", "assess", "estimate", "noise",
}

// workerArguments returns the job that poses a parsed command's problem on a worker, and the files that it reads.
// A shared run is named after them, so they must stay the same, byte for byte, in every release.
func workerArguments(cmd *cobra.Command) (args, inputs []string) {
	flags := cmd.Flags()
	inputs = slices.Clone(flags.Args())
	for _, name := range []string{"maps", "guess"} {
		file := flags.Lookup(name)
		if file != nil && file.Value.String() != "" {
			inputs = append(inputs, file.Value.String())
		}
	}
	args = []string{cmd.Name(), "--assess=false", "--time-limit=0"}
	flags.Visit(func(flag *pflag.Flag) {
		if slices.Contains(localFlags, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		if flag.Name == "gap" && (values[0] == "0" || values[0] == "-0") { // as the first release spelt it
			values[0] = fmt.Sprint(math.SmallestNonzeroFloat64)
		}
		for _, value := range values {
			if (flag.Name == "header" || flag.Name == "no-header") && !slices.Contains(inputs, value) {
				continue
			}
			if flag.Value.Type() == "stringSlice" { // which reads a line of CSV
				value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
			}
			args = append(args, "--"+flag.Name+"="+value)
		}
	})
	return slices.Concat(args, []string{"--"}, flags.Args()), inputs
}
