// Package pipe runs jobs for a parent process, such as the Python and R packages, over its standard input and output.
// The messages are private to those packages, and change with Greeting.
//
// After the greeting, each request gets one reply. Both are a 4-byte length, so much JSON, and then the bytes of the arrays
// that the JSON lists. All numbers are little-endian.
package pipe

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/homsense/homsense/internal/app/job"
	"github.com/homsense/homsense/internal/app/render"
)

// Greeting is the first line that Serve writes.
const Greeting = "homsense pipe 1\n"

// A request asks for one of three things: a job, the page of the last job, or a map's images.
type request struct {
	Args []string `json:"args"`
	Page bool     `json:"page"` // with Args too
	Map  *mapping `json:"map"`

	// Inputs stand in for files of those names. With Map the one input is the points, as float64 by rows.
	Inputs []input `json:"inputs"`

	// Last says that no request follows, so that the end of the input is no sign of the parent's death.
	Last bool `json:"last"`

	contents map[string][]byte
}

type input struct {
	Name string `json:"name"`
	Size int64  `json:"size"`
}

// A reply may have both an answer and an error, as job.Run may.
type reply struct {
	Answer  json.RawMessage `json:"answer,omitempty"`
	Summary string          `json:"summary,omitempty"`
	Page    string          `json:"page,omitempty"`
	Error   string          `json:"error,omitempty"`
	Arrays  []array         `json:"arrays"`

	// Axes names the model's coordinates, in the order in which its map takes them.
	Axes []string `json:"axes,omitempty"`
}

// Parse returns the request that some arguments make, and its surroundings.
type Parse func(args []string) (job.Request, job.Environment, error)

// Serve answers requests until the input ends. If that is in the middle of a job, it returns at once.
func Serve(ctx context.Context, in io.Reader, out io.Writer, parse Parse) error {
	if _, err := io.WriteString(out, Greeting); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	requests := make(chan *request)
	ended := make(chan error, 2)
	go func() {
		if err := receiveAll(ctx, in, requests); err != nil {
			ended <- err
		}
	}()
	go func() {
		ended <- (&server{parse: parse}).answerAll(ctx, requests, bufio.NewWriterSize(out, bufferSize))
	}()
	err := <-ended
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// receiveAll returns nil after a request that is the last.
func receiveAll(ctx context.Context, in io.Reader, requests chan<- *request) error {
	for {
		r, err := receive(in)
		if err != nil {
			return err
		}
		select {
		case requests <- r:
		case <-ctx.Done():
			return ctx.Err()
		}
		if r.Last {
			return nil
		}
	}
}

type server struct {
	parse Parse
	last  job.Answer
}

func (s *server) answerAll(ctx context.Context, requests <-chan *request, out *bufio.Writer) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case r := <-requests:
			var answer reply
			if err := s.answer(ctx, r, &answer); err != nil {
				answer.Error = err.Error()
			}
			if err := send(out, answer); err != nil || r.Last {
				return err
			}
		}
	}
}

func (s *server) answer(ctx context.Context, r *request, answer *reply) error {
	if r.Map != nil {
		images, err := r.Map.apply(r.contents["points"])
		answer.Arrays = images
		return err
	}
	if r.Args != nil {
		if err := s.run(ctx, r, answer); err != nil {
			return err
		}
	}
	if !r.Page {
		return nil
	}
	if s.last == nil {
		return errors.New("there is no answer to draw")
	}
	var page bytes.Buffer
	err := render.WritePage(&page, s.last)
	answer.Page = page.String()
	return err
}

func (s *server) run(ctx context.Context, r *request, answer *reply) error {
	s.last = nil
	asked, env, err := s.parse(r.Args)
	if err != nil {
		return err
	}
	if env.Share != nil && len(r.Inputs) > 0 {
		return fmt.Errorf("--server and --listen need files, which workers can be sent, and %s is not one", r.Inputs[0].Name)
	}
	env.Memory = r.contents
	var runErr error
	if s.last, runErr = job.Run(ctx, asked, env); s.last == nil {
		return runErr
	}
	var summary bytes.Buffer
	summaryErr := render.WriteSummary(&summary, s.last)
	answer.Summary = summary.String()
	if moved, ok := s.last.(*job.RegisterAnswer); ok {
		answer.Axes = moved.Columns[0].Names
	}
	var rest job.Answer
	rest, answer.Arrays = takeArrays(s.last)
	answer.Answer, err = render.JSON(rest)
	return errors.Join(runErr, summaryErr, err)
}
