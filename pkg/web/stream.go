package web

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"

	"github.com/klauspost/compress/gzip"
)

// errClientGone says that a client hung up, or did not read its answer in time.
var errClientGone = errors.New("the client did not take the whole answer")

// stream is a 200 that is sent in pieces. If it fails after the first, Front breaks the connection.
type stream struct {
	request   *Request
	mediaType string
	begun     bool
	// gzip, unless nil, writes to compressed.
	gzip       *gzip.Writer
	compressed bytes.Buffer
}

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

func (s *stream) begin() {
	s.begun = true
	if s.request.offerGzip() {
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
	if _, err := s.request.c.Writer.Write(piece); err != nil {
		return fmt.Errorf("%w: %w", errClientGone, err)
	}
	return nil
}
