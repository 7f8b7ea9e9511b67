package pipe

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"

	"github.com/homsense/homsense/internal/files/format/codec"
)

const (
	// bufferSize is large enough for a small reply to go at once, and small enough to stay in the cache.
	bufferSize = 1 << 18

	// mostJSON keeps a stream that is no request from being taken for a huge one.
	mostJSON = 1 << 26
)

// receive returns io.EOF if the input ends between requests.
func receive(in io.Reader) (*request, error) {
	var length uint32
	if err := binary.Read(in, binary.LittleEndian, &length); err != nil {
		return nil, err
	}
	if length > mostJSON {
		return nil, fmt.Errorf("the input is not a request: it claims %d bytes of JSON", length)
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(in, text); err != nil {
		return nil, err
	}
	r := &request{contents: map[string][]byte{}}
	if err := json.Unmarshal(text, r); err != nil {
		return nil, fmt.Errorf("the input is not a request: %w", err)
	}
	for _, named := range r.Inputs {
		if named.Size < 0 || named.Size > codec.MaxBytes {
			return nil, fmt.Errorf("%s: %w", named.Name, codec.ErrTooLarge)
		}
		r.contents[named.Name] = make([]byte, named.Size)
		if _, err := io.ReadFull(in, r.contents[named.Name]); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// send writes a reply, and flushes it.
func send(out *bufio.Writer, r reply) error {
	if r.Arrays == nil {
		r.Arrays = []array{}
	}
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	// A failed write is reported again by Flush.
	_ = binary.Write(out, binary.LittleEndian, uint32(len(text)))
	_, _ = out.Write(text)
	for _, a := range r.Arrays {
		a.writeTo(out)
	}
	return out.Flush()
}
