package web

import (
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
)

// Header returns the headers of the answer.
func (r *Request) Header() http.Header { return r.c.Writer.Header() }

// Send writes the answer.
func (r *Request) Send(status int, mediaType string, body []byte) {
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

func (r *Request) refuse(e *fault.Error) {
	reply := profile.Refuse(r.Profile, r.Route, e)
	switch {
	case reply.Status == http.StatusServiceUnavailable:
		r.c.Header("Retry-After", "1")
	case reply.Status != http.StatusUnauthorized:
	case e.Code == fault.TokenInvalid || e.Code == fault.TokenExpired:
		r.c.Header("WWW-Authenticate", `Bearer realm="marina", error="invalid_token"`)
	default:
		r.c.Header("WWW-Authenticate", `Bearer realm="marina"`)
	}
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
		if reply.Body, err = htmlView(collection, json); err != nil {
			return err
		}
		reply.MediaType, json = "text/html; charset=utf-8", reply.Body
		r.c.Header("Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src 'self'; frame-ancestors 'none'")
	}
	tag := etag(json)
	r.c.Header("ETag", tag)
	if method := r.HTTP.Method; method == http.MethodGet || method == http.MethodHead {
		if r.Conditional() && !r.lists("If-Match", tag, false) {
			return fault.Changed
		}
		if r.lists("If-None-Match", tag, true) {
			reply = profile.Reply{Status: http.StatusNotModified}
		}
	}
	r.reply(reply)
	return nil
}

// List answers with the page that the request asks for.
func List[In, Out any](r *Request, res profile.Resource[In, Out], fetch func(store.Query) (store.Page[Out], error)) error {
	q, err := r.Route.Query(r.HTTP.URL.Query())
	if err != nil {
		return err
	}
	page, err := fetch(q)
	for err == nil && r.Route.Whole() && page.Next != (store.Cursor{}) {
		before := page.Items
		page, err = fetch(store.Query{After: page.Next, Limit: q.Limit})
		page.Items = append(before, page.Items...)
	}
	if err == nil {
		r.reply(res.List(r.Route, r.Base, r.HTTP.URL, q, page))
	}
	return err
}

// Conditional reports whether the request has an If-Match header.
func (r *Request) Conditional() bool { return r.c.GetHeader("If-Match") != "" }

// Unchanged is the last check before a change. Call it inside the update, with
// the resource as it is stored at that moment.
func Unchanged[In, Out any](r *Request, res profile.Resource[In, Out], current Out) error {
	if r.late == nil && r.Conditional() && !r.lists("If-Match", etag(res.JSON(r.Route, r.Base, current)), false) {
		return fault.Changed
	}
	return r.late
}

// etag is a digest of what is shown, because that can change with another
// service's documents, as a load's carrier does when the boat is renamed.
func etag(shown []byte) string {
	sum := sha256.Sum256(shown)
	return `"` + base64.RawURLEncoding.EncodeToString(sum[:12]) + `"`
}

func (r *Request) lists(header, tag string, weak bool) bool {
	for _, line := range r.HTTP.Header[header] {
		for given := range strings.SplitSeq(line, ",") {
			if given = strings.TrimSpace(given); given == "*" || given == tag || (weak && given == "W/"+tag) {
				return true
			}
		}
	}
	return false
}
