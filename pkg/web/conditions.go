package web

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
)

// Conditional reports whether the request has an If-Match or If-None-Match header.
func (r *Request) Conditional() bool {
	return r.c.GetHeader("If-Match") != "" || r.c.GetHeader("If-None-Match") != ""
}

// Unchanged is the last check before a change. Call it inside the update, with
// the resource as it is stored at that moment.
func Unchanged[In, Out any](r *Request, res profile.Resource[In, Out], current Out) error {
	if r.late != nil {
		return r.late
	}
	if r.Conditional() {
		tag := etag(res.JSON(r.Route, r.Base, current))
		if r.failsIfMatch(tag) {
			return fault.Changed
		}
		if r.lists("If-None-Match", tag) {
			return fault.Changed.At("If-None-Match", "matches the resource, so nothing was changed")
		}
	}
	return res.CheckRelations(r.Route, r.members, current)
}

// etag is a digest of what is shown, because that can change with another
// service's documents, as a load's carrier does when the boat is renamed.
func etag(shown []byte) string {
	sum := sha256.Sum256(shown)
	return `"` + base64.RawURLEncoding.EncodeToString(sum[:12]) + `"`
}

func (r *Request) failsIfMatch(tag string) bool {
	return r.c.GetHeader("If-Match") != "" && !r.lists("If-Match", tag)
}

func (r *Request) lists(header, tag string) bool {
	for _, line := range r.HTTP.Header[header] {
		for given := range strings.SplitSeq(line, ",") {
			given = strings.TrimSpace(given)
			if given == "*" || standsFor(given, tag) {
				return true
			}
		}
	}
	return false
}

// codings are what proxies append to a tag when they compress its answer.
var codings = []string{"", "gzip", "br", "zstd", "deflate", "df"}

// standsFor also knows a tag that a proxy has changed to W/"…" or "…-gzip". RFC 9110
// wants If-Match to refuse a weak tag, but ours is a digest of the whole resource in any coding.
func standsFor(given, tag string) bool {
	given = strings.ReplaceAll(strings.TrimPrefix(given, "W/"), `"`, "")
	suffix, found := strings.CutPrefix(given, strings.Trim(tag, `"`))
	return found && slices.Contains(codings, strings.TrimLeft(suffix, "-;:+"))
}
