package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"mime"
	"os"
	"strconv"
	"strings"

	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	jsonType       = "application/json"
	mergePatchType = "application/merge-patch+json"
)

// check makes the checks that come before a handler, in their documented order.
func (f *Front) check(ctx context.Context, site Site, r *Request) error {
	if err := r.negotiate(); err != nil {
		return err
	}
	if r.Route.BodyFirst {
		if err := r.readBody(); err != nil {
			return err
		} else if len(r.members) == 0 {
			return fault.EmptyBody
		}
	}
	identity, err := f.authenticate(ctx, r)
	if err != nil {
		return err
	}
	r.Caller, r.Role = identity.Person, identity.Role
	if err := r.checkRole(identity); err != nil {
		return err
	}
	if wait := f.throttle.take(r.Tenant, cmp.Or(r.Caller.Sub, r.client)); wait > 0 {
		telemetry.Rejected(ctx, "throttled")
		r.c.Header("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))
		return fault.RateLimited
	}
	if r.Caller.Sub != "" && !r.Route.Unrecorded {
		site.SignedIn(ctx, r.Caller)
	}
	switch {
	case r.Route.BodyFirst:
	case r.Route.TakesBody():
		if err := r.readBody(); err != nil {
			return err
		}
	case r.Profile.TypedReads && r.HTTP.Method == "GET" && r.c.GetHeader("Content-Type") != "":
		_, _, err := r.contentType()
		return err
	}
	return r.Route.CheckParameters(r.HTTP.URL.RawQuery)
}

func (r *Request) negotiate() error {
	accept := strings.Join(r.HTTP.Header.Values("Accept"), ",")
	if r.Profile.AcceptAlias != "" && (accept == "" || accept == "*/*") {
		accept = r.c.GetHeader(r.Profile.AcceptAlias)
	}
	if r.Route.HTML {
		r.c.Writer.Header().Add("Vary", "Accept")
	}
	if r.Route.AnyAccept || accept == "" || accept == "*/*" || accept == jsonType || r.Route.FileFormat(r.HTTP.URL) != "" {
		return nil
	}
	json := quality(accept, "application/json")
	if r.html = r.Route.HTML && quality(accept, "text/html") > json; !r.html && json == 0 {
		return fault.NotAcceptable
	}
	return nil
}

// quality returns the weight of the most specific range that covers a media
// type or a coding (RFC 9110, 12.5). Gin's own negotiation ignores weights.
func quality(accept, offer string) (weight float64) {
	kind, _, _ := strings.Cut(offer, "/")
	best := 0
	for part := range strings.SplitSeq(accept, ",") {
		name, params, _ := mime.ParseMediaType(part)
		specificity := map[string]int{"*": 1, "*/*": 1, kind + "/*": 2, offer: 3}[name]
		q, err := strconv.ParseFloat(cmp.Or(params["q"], "1"), 64)
		if specificity > best && err == nil && q >= 0 {
			best, weight = specificity, q
		}
	}
	return weight
}

// contentType returns the media type and the charset of a body that is declared to be JSON.
func (r *Request) contentType() (kind, charset string, err error) {
	kind, params, _ := mime.ParseMediaType(r.c.GetHeader("Content-Type"))
	if kind != jsonType && kind != mergePatchType {
		return "", "", fault.UnsupportedMedia
	}
	if coding := r.c.GetHeader("Content-Encoding"); coding != "" && !strings.EqualFold(coding, "identity") {
		return "", "", fault.UnsupportedMedia.Withf("Content-Encoding is not supported")
	}
	return kind, params["charset"], nil
}

func (r *Request) readBody() error {
	if r.HTTP.ContentLength == 0 && r.c.GetHeader("Content-Type") == "" {
		return nil
	}
	kind, charset, wrongType := r.contentType()
	if wrongType != nil && !r.Route.BlankBody {
		return wrongType
	}
	raw, err := r.rawBody()
	if err != nil {
		return err
	}
	content := bytes.TrimSpace(raw)
	if r.Route.BlankBody && (len(content) == 0 || string(content) == "null") {
		return nil
	}
	if wrongType != nil {
		return wrongType
	}
	r.mergePatch = kind == mergePatchType && r.HTTP.Method == "PATCH" && len(content) > 0
	r.members, err = body.Parse(raw, charset)
	return err
}

func (r *Request) rawBody() ([]byte, error) {
	if r.HTTP.ContentLength > body.MaxBytes {
		return nil, fault.BodyTooLarge
	}
	raw, err := io.ReadAll(io.LimitReader(r.HTTP.Body, body.MaxBytes+1))
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, fault.MalformedBody.Withf("it took too long to arrive")
	case err != nil:
		return nil, fault.MalformedBody.Withf("it was cut short")
	case len(raw) > body.MaxBytes:
		return nil, fault.BodyTooLarge
	}
	return raw, nil
}
