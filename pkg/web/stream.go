package web

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
)

// longestStall is the time that a client has to take one piece of an answer.
const longestStall = 8 * time.Second

// errClientGone says that a client hung up, or did not read its answer in time.
var errClientGone = errors.New("the client did not take the whole answer")

// stream is a 200 that is sent in pieces. If it fails after the first, Front breaks the connection.
type stream struct {
	request   *Request
	mediaType string
	// fileName, unless empty, makes the answer a download.
	fileName string
	// until is when the client must have taken all of it.
	until time.Time
	begun bool
	// gzip, unless nil, writes to compressed.
	gzip       *gzip.Writer
	compressed bytes.Buffer
}

// Write makes a stream an io.Writer.
func (s *stream) Write(piece []byte) (int, error) { return len(piece), s.write(piece) }

func (s *stream) write(piece []byte) error {
	if !s.begun {
		s.begin()
	}
	if s.gzip == nil {
		return s.send(piece)
	}
	_, _ = s.gzip.Write(piece) // to a buffer
	return s.sendCompressed()
}

func (s *stream) finish(piece []byte) error {
	if err := s.write(piece); err != nil || s.gzip == nil {
		return err
	}
	_ = s.gzip.Close() // to a buffer
	return s.sendCompressed()
}

// limitStall cuts off a client that stops reading, because others may be waiting for its slot.
func (s *stream) limitStall() {
	deadline := time.Now().Add(min(longestStall, time.Until(s.until)))
	_ = http.NewResponseController(s.request.c.Writer).SetWriteDeadline(deadline) // only a connection has one
}

func (s *stream) begin() {
	s.begun = true
	if s.fileName != "" {
		s.request.c.Header("Content-Disposition", `attachment; filename="`+s.fileName+`"`)
	}
	// A workbook is compressed already.
	if !strings.HasSuffix(s.fileName, ".xlsx") && s.request.offerGzip() {
		s.gzip = newGzipWriter(&s.compressed)
	}
	s.request.c.Header("Content-Type", s.mediaType)
	s.request.c.Status(http.StatusOK)
}

func (s *stream) sendCompressed() error {
	defer s.compressed.Reset()
	return s.send(s.compressed.Bytes())
}

func (s *stream) send(piece []byte) error {
	s.limitStall()
	if _, err := s.request.c.Writer.Write(piece); err != nil {
		return fmt.Errorf("%w: %w", errClientGone, err)
	}
	return nil
}
