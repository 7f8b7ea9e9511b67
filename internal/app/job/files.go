package job

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/homsense/homsense/internal/files/outfile"
	"github.com/homsense/homsense/internal/files/table"
)

// Files are the files that a request names, as they were given.
type Files struct {
	// An input may be FILE:NAME, or "-" for standard input.
	Inputs []string

	// The outputs are empty unless they were asked for.
	Matches, Report, Output string
}

// Outputs lists the files to write.
func (f Files) Outputs() []string { return nonEmpty(f.Matches, f.Report, f.Output) }

func nonEmpty(paths ...string) []string {
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

func (f Files) refuseOutputs() error {
	const refusal = "--%s cannot be used on a worker, which writes no files"
	switch {
	case f.Matches != "":
		return fmt.Errorf(refusal, "matches")
	case f.Report != "":
		return fmt.Errorf(refusal, "report")
	case f.Output != "":
		return fmt.Errorf(refusal, "output")
	}
	return nil
}

// Layout settles what the input files leave ambiguous.
type Layout struct {
	// Decimal is the decimal mark, '.' or ','; or 0 to work it out.
	Decimal byte

	// Header and NoHeader list the inputs whose first row is, or is not, a header although it holds numbers.
	Header, NoHeader []string
}

// A reader is the only way from the name of an input to its contents.
type reader struct{ options table.Options }

// newReader reports, before anything is read, an output that cannot be written.
func newReader(files Files, layout Layout, env Environment) (reader, error) {
	options := table.Options{Decimal: layout.Decimal, Header: layout.Header, NoHeader: layout.NoHeader, Files: env.Files, Memory: env.Memory}
	inputs := files.Inputs
	for _, named := range slices.Concat(layout.Header, layout.NoHeader) {
		if !slices.Contains(inputs, named) {
			return reader{}, fmt.Errorf("--header and --no-header take one of the input files as it was given, not %q", named)
		}
	}
	first := slices.Index(inputs, "-")
	if first >= 0 && slices.Contains(inputs[first+1:], "-") {
		return reader{}, errors.New("only one input can be standard input")
	}
	paths := make([]string, len(inputs))
	for i, spec := range inputs {
		paths[i], _ = options.File(spec)
	}
	// A new file named FILE:NAME would be read in the place of that part of FILE from then on.
	if err := outfile.Check(slices.Concat(paths, inputs), files.Matches, files.Output, files.Report); err != nil {
		return reader{}, err
	}
	misnamed := cmp.Or(outfile.CheckName(files.Matches), outfile.CheckName(files.Output), outfile.CheckPageName(files.Report))
	return reader{options: options}, misnamed
}

func (r reader) table(spec string) (*table.Table, error) { return table.Read(spec, r.options) }

func (r reader) maps(spec string) ([]mat.Matrix, error) { return table.ReadMaps(spec, r.options) }

func (r reader) matrix(spec string) (mat.Matrix, error) { return table.ReadMatrix(spec, r.options) }
