package job

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/homsense/homsense"
	"github.com/homsense/homsense/internal/solver/search"
)

// Environment is what surrounds a request. The zero value reads this machine's files, searches on all its cores, and says nothing.
type Environment struct {
	Console

	// Files, if not nil, are all that can be read, by path.
	Files map[string][]byte

	// Memory holds inputs by name, each to be read once. Other names are looked for as usual.
	Memory map[string][]byte

	// ReadOnly refuses a request that would write a file, as a worker does.
	ReadOnly bool

	// Threads is for a request that gives no number; zero means all cores.
	Threads int

	// Engine, if not nil, runs the proof in place of this machine's threads.
	Engine search.Engine

	// Share, if not nil, calls solve with an engine that has workers run the proof. If they
	// fail it returns why; solve may then have been called or not.
	Share func(solve func(search.Engine)) error

	// Progress, if not nil, is told the state of the search many times a second.
	Progress func(homsense.Progress)

	// WritePage draws an answer, for a request that has a Report.
	WritePage func(io.Writer, Answer) error

	limit    timeLimit // set by Run
	forecast string    // see expecting
}

func (env Environment) threads(requested *int) int { return valueOr(requested, env.Threads) }

// valueOr returns what a request gave, or else the default.
func valueOr[T any](given *T, otherwise T) T {
	if given == nil {
		return otherwise
	}
	return *given
}

// ErrInterrupted comes with the best answer so far, if there is one, when the work was cancelled.
var ErrInterrupted = errors.New("interrupted")

// Console reaches the person who waits for some work. The zero value is nobody.
type Console struct {
	// Note tells the person something at once.
	Note func(message string)

	// Busy is called every second with what is being done, such as "reading the input", and the time since the run began.
	Busy func(doing string, elapsed time.Duration)

	// Watch is called as the long part of the work begins, and stop as it ends. Meanwhile
	// the person can cancel the context that it returns.
	Watch func(ctx context.Context) (watched context.Context, stop func())
}

// Tell passes on a note, if anybody listens.
func (c Console) Tell(message string) {
	if c.Note != nil {
		c.Note(message)
	}
}

// Interruptible does the long part of some work, and returns ErrInterrupted if it was cancelled.
func (c Console) Interruptible(ctx context.Context, work func(context.Context)) error {
	if c.Watch != nil {
		var stop func()
		ctx, stop = c.Watch(ctx)
		defer stop()
	}
	work(ctx)
	if ctx.Err() != nil {
		return ErrInterrupted
	}
	return nil
}
