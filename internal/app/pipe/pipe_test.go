package pipe

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/homsense/homsense/internal/app/job"
)

func framed(text, bytes string) string {
	return string(binary.LittleEndian.AppendUint32(nil, uint32(len(text)))) + text + bytes
}

func solveInMemory(args []string) (job.Request, job.Environment, error) {
	if args[0] != "solve" {
		return nil, job.Environment{}, errors.New("no such job")
	}
	return job.Solve{Design: "design", Values: "values", Estimate: job.Optimum}, job.Environment{}, nil
}

// nextReply returns a reply, and all its arrays' numbers.
func nextReply(t *testing.T, in io.Reader) (r reply, all []float64) {
	t.Helper()
	var length uint32
	_ = binary.Read(in, binary.LittleEndian, &length)
	text, _ := io.ReadAll(io.LimitReader(in, int64(length)))
	if err := json.Unmarshal(text, &r); err != nil {
		t.Fatal(err)
	}
	for _, a := range r.Arrays {
		own := make([]float64, a.Rows*max(a.Columns, 1))
		if err := binary.Read(in, binary.LittleEndian, own); err != nil {
			t.Fatal(err)
		}
		all = append(all, own...)
	}
	return r, all
}

func TestEachRequestGetsItsReplyAndAFailedJobEndsNothing(t *testing.T) {
	requests := framed(`{"page":true}`, "") + framed(`{"args":["other"]}`, "") +
		framed(`{"args":["solve"],"inputs":[{"name":"design","size":6},{"name":"values","size":7}]}`, "1\n2\n5\n10\n2\n4\n") +
		framed(`{"page":true,"last":true}`, "")
	var out bytes.Buffer
	err := Serve(t.Context(), strings.NewReader(requests), &out, solveInMemory)
	if err != nil || string(out.Next(len(Greeting))) != Greeting {
		t.Fatal(err)
	}
	for _, want := range []string{"there is no answer to draw", "no such job"} {
		r, _ := nextReply(t, &out)
		if r.Error != want {
			t.Errorf("got %q", r.Error)
		}
	}
	solved, all := nextReply(t, &out)
	for i, want := range []float64{0, 1, 1, 2, 2, 0, 2, 4, 10} { // the matches, and the fitted values
		if math.Abs(all[i]-want) > 1e-12 || !strings.Contains(solved.Summary, "Proved optimal") {
			t.Fatalf("got %v and %s", all, solved.Summary)
		}
	}
	drawn, _ := nextReply(t, &out)
	if !strings.Contains(drawn.Page, "<svg") || out.Len() > 0 {
		t.Errorf("got %.80q, and %d bytes more", drawn.Page, out.Len())
	}
}

func TestAStreamThatIsNoRequestIsAnError(t *testing.T) {
	for _, stream := range []string{"a,b,c\n1,2,3\n", framed("{", ""), framed(`{"inputs":[{"name":"a","size":-1}]}`, ""), "\x05\x00"} {
		if Serve(t.Context(), strings.NewReader(stream), io.Discard, solveInMemory) == nil {
			t.Errorf("%q was taken", stream)
		}
	}
}
