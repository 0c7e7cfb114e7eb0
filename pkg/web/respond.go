package web

import (
	"bytes"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
)

// Header returns the headers of the answer.
func (r *Request) Header() http.Header { return r.c.Writer.Header() }

// Send writes the answer, compressed if it is large and the client can read that.
func (r *Request) Send(status int, mediaType string, body []byte) {
	// A page that must not be stored shows a token, which its compressed size could give away.
	if len(body) >= compressFrom && r.Header().Get("Cache-Control") != "no-store" && r.offerGzip() {
		body = compress(body)
	}
	r.sendAsItIs(status, mediaType, body)
}

func (r *Request) sendAsItIs(status int, mediaType string, body []byte) {
	if mediaType != "" {
		r.c.Header("Content-Type", mediaType)
		r.c.Header("Content-Length", strconv.Itoa(len(body)))
	}
	r.c.Status(status)
	r.c.Writer.WriteHeaderNow()
	if len(body) > 0 {
		_, _ = r.c.Writer.Write(body) // a client that has gone needs nothing more
	}
}

func (r *Request) reply(reply profile.Reply) {
	if reply.Header != "" {
		r.c.Header(reply.Header, reply.Link)
	}
	r.Send(reply.Status, reply.MediaType, reply.Body)
}

func (r *Request) refuse(err error) {
	reply := profile.Refuse(r.Profile, r.Route, fault.From(err))
	if reply.Status == http.StatusServiceUnavailable {
		r.c.Header("Retry-After", "1")
	}
	r.c.Header("WWW-Authenticate", challenge(reply.Status, err))
	r.reply(reply)
}

// Done answers with no body, unless there is an error, which it returns.
func (r *Request) Done(err error) error {
	if err == nil {
		r.reply(r.Route.Success(nil, ""))
	}
	return err
}

// Show answers with a resource that was created, read or changed.
func Show[In, Out any](r *Request, res profile.Resource[In, Out], id store.ID, value Out) error {
	json := res.JSON(r.Route, r.Base, value)
	collection, _, _ := strings.Cut(r.HTTP.URL.Path[1:], "/")
	reply := r.Route.Success(json, r.Base+"/"+collection+"/"+id.String())
	if r.html {
		var err error
		if reply.Body, err = htmlView(r.Tenant.BasePath, collection, json); err != nil {
			return err
		}
		reply.MediaType, json = "text/html; charset=utf-8", reply.Body
		r.c.Header("Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src 'self'; frame-ancestors 'none'")
	}
	tag := etag(json)
	r.c.Header("ETag", tag)
	if method := r.HTTP.Method; method == http.MethodGet || method == http.MethodHead {
		if r.failsIfMatch(tag) {
			return fault.Changed
		}
		if r.lists("If-None-Match", tag) {
			reply = profile.Reply{Status: http.StatusNotModified}
		}
	}
	r.reply(reply)
	return nil
}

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
