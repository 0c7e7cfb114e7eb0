package web

import (
	"bytes"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// compressFrom is the size from which an answer is compressed. A smaller one fits in two packets.
const compressFrom = 2 << 10

// offerGzip reports whether the client reads gzip, and then declares that the answer is so.
func (r *Request) offerGzip() bool {
	r.Header().Add("Vary", "Accept-Encoding")
	accepted := quality(strings.Join(r.HTTP.Header.Values("Accept-Encoding"), ","), "gzip") > 0
	if accepted {
		r.c.Header("Content-Encoding", "gzip")
	}
	return accepted
}

// newGzipWriter returns a writer that keeps nothing between writes, so a client that reads slowly holds no memory in it.
func newGzipWriter(to io.Writer) *gzip.Writer {
	w, _ := gzip.NewWriterLevel(to, gzip.StatelessCompression) // fails only for an unknown level
	return w
}

func compress(content []byte) []byte {
	var compressed bytes.Buffer
	w := newGzipWriter(&compressed)
	// Writing to a buffer does not fail.
	_, _ = w.Write(content)
	_ = w.Close()
	return compressed.Bytes()
}
