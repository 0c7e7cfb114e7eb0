package web

import "net/http"

// File is content that does not change, with its ETag worked out once.
type File struct {
	mediaType string
	content   []byte
	etag      string
}

// NewFile returns a file that can be sent any number of times.
func NewFile(mediaType string, content []byte) File {
	return File{mediaType: mediaType, content: content, etag: etag(content)}
}

// Send answers with the file, or with 304 if the client has it already.
func (f File) Send(r *Request) {
	r.c.Header("ETag", f.etag)
	if r.lists("If-None-Match", f.etag, true) {
		r.Send(http.StatusNotModified, "", nil)
		return
	}
	r.Send(http.StatusOK, f.mediaType, f.content)
}

// SendFile answers with content that a browser may have already.
func (r *Request) SendFile(mediaType string, content []byte) { NewFile(mediaType, content).Send(r) }
