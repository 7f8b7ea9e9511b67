package table

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/homsense/homsense/internal/files/format"
	"github.com/homsense/homsense/internal/files/format/codec"
)

// Options settle what a file leaves ambiguous.
type Options struct {
	// Decimal is the decimal mark, '.' or ','; or 0 to work it out.
	Decimal byte

	// Header and NoHeader list the files whose first row is, or is not, a header
	// although it holds numbers.
	Header, NoHeader []string

	// Files, if not nil, stand in for the file system, which is then never touched.
	Files map[string][]byte

	// Memory holds inputs by name, and comes before any file. Reading may change them.
	Memory map[string][]byte
}

// File splits FILE:NAME. A path that exists is never split.
func (o Options) File(spec string) (path, member string) {
	exists := func(path string) bool {
		if o.Memory[path] != nil {
			return true
		}
		if o.Files != nil {
			_, ok := o.Files[path]
			return ok
		}
		_, err := os.Stat(path)
		return err == nil || path == "-"
	}
	for end := len(spec); end > 0; end = strings.LastIndexByte(spec[:end], ':') {
		if exists(spec[:end]) {
			return spec[:end], strings.TrimPrefix(spec[end:], ":")
		}
	}
	return spec, ""
}

// load reads and decodes FILE or FILE:NAME, where "-" is standard input. It also
// returns what to call it in messages.
func (o Options) load(spec string) (content codec.Content, source string, err error) {
	path, member := o.File(spec)
	source = spec
	if path == "-" {
		source = "standard input"
	}
	if o.Files == nil && o.Memory[path] == nil && path != "-" && member == "" {
		if content, ok := decodeInPlace(path); ok {
			return content, source, nil
		}
	}
	data, err := o.bytesOf(path)
	if err == nil {
		content, err = format.Decode(path, data, member)
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if err != nil {
		err = fmt.Errorf("cannot read %s: %w", source, err)
	}
	return content, source, err
}

// bytesOf returns a file's bytes, which the caller may change.
func (o Options) bytesOf(path string) ([]byte, error) {
	if o.Memory[path] != nil {
		return o.Memory[path], nil
	}
	if o.Files == nil {
		return ReadAll(path)
	}
	data, found := o.Files[path]
	if !found {
		return nil, fs.ErrNotExist
	}
	return slices.Clone(data), nil // the text is decoded in place
}

// ReadAll reads a file, or standard input, up to the limit on size.
func ReadAll(path string) ([]byte, error) {
	f := os.Stdin
	if path != "-" {
		var err error
		if f, err = os.Open(path); err != nil {
			return nil, err
		}
		defer func() { _ = f.Close() }() // it was only read
	}
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.Size() > codec.MaxBytes:
		return nil, codec.ErrTooLarge
	case info.Mode().IsRegular() && path != "-":
		return os.ReadFile(path) // which allocates just once
	}
	data, err := io.ReadAll(io.LimitReader(f, codec.MaxBytes+1))
	if int64(len(data)) > codec.MaxBytes {
		return nil, codec.ErrTooLarge
	}
	return data, err
}

// ReadText reads a file of text in any encoding.
func ReadText(spec string) (string, error) {
	content, source, err := Options{}.load(spec)
	if err != nil {
		return "", err
	}
	text, err := decode(content.Text)
	if err != nil {
		return "", fmt.Errorf("%s: %w", source, err)
	}
	return text, nil
}

// Read reads FILE or FILE:NAME as a table.
func Read(spec string, o Options) (*Table, error) {
	content, source, err := o.load(spec)
	if err != nil {
		return nil, err
	}
	t := &Table{Source: source, decimal: o.Decimal}
	for _, warning := range content.Warnings {
		warning.Message = source + ": " + warning.Message
		t.doubts = append(t.doubts, warning)
	}
	if content.Array != nil {
		return t, t.fromArray(content.Array)
	}
	if err := format.RefuseJSON(content.Text); err != nil && !content.Sheet {
		return nil, fmt.Errorf("cannot read %s: %w", source, err)
	}
	first := firstRowUnknown
	switch {
	case slices.Contains(o.Header, spec):
		first = firstRowHeader
	case slices.Contains(o.NoHeader, spec):
		first = firstRowData
	}
	return t, t.fromText(content, first, spec)
}
