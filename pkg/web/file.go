package web

import (
	"net/http"
	"sync"
)

// File is content that does not change, with its ETag and its compressed form worked out once.
type File struct {
	mediaType  string
	content    []byte
	etag       string
	compressed func() []byte
}

// NewFile returns a file that can be sent any number of times.
func NewFile(mediaType string, content []byte) File {
	compressed := sync.OnceValue(func() []byte { return compress(content) })
	return File{mediaType: mediaType, content: content, etag: etag(content), compressed: compressed}
}

// Send answers with the file, or with 304 if the client has it already.
func (f File) Send(r *Request) {
	r.c.Header("ETag", f.etag)
	switch {
	case r.lists("If-None-Match", f.etag):
		r.sendAsItIs(http.StatusNotModified, "", nil)
	case len(f.content) >= compressFrom && r.offerGzip():
		r.sendAsItIs(http.StatusOK, f.mediaType, f.compressed())
	default:
		r.sendAsItIs(http.StatusOK, f.mediaType, f.content)
	}
}

// SendFile answers with content that a browser may have already.
func (r *Request) SendFile(mediaType string, content []byte) { NewFile(mediaType, content).Send(r) }
