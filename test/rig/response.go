package rig

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// Response is an answer, with checks that fail the test.
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	t             testing.TB
	request, base string
}

func (r Response) String() string {
	return fmt.Sprintf("%s\n gave %d %.600s", r.request, r.Status, r.Body)
}

// Want checks the status.
func (r Response) Want(status int) Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s\n want %d", r, status)
	}
	return r
}

// WantCode checks the status and the code of an error.
func (r Response) WantCode(status int, code string) Response {
	r.t.Helper()
	if r.Want(status).Text("code") != code {
		r.t.Errorf("%s\n want the code %s", r, code)
	}
	return r
}

// WantText checks that the body contains each text.
func (r Response) WantText(texts ...string) Response {
	r.t.Helper()
	for _, text := range texts {
		if !bytes.Contains(r.Body, []byte(text)) {
			r.t.Errorf("%s\n want it to contain %s", r, text)
		}
	}
	return r
}

// WantHeader checks a header. In the value, $base stands for the start of links.
func (r Response) WantHeader(name, value string) Response {
	r.t.Helper()
	if got := r.Header.Get(name); got != strings.ReplaceAll(value, "$base", r.base) {
		r.t.Errorf("%s\n with %s: %q, want %q", r, name, got, value)
	}
	return r
}

// WantJSON checks that the body has exactly the keys and values of a pattern,
// after formatting it. In the pattern, "<number>" and "<string>" match any
// such value and "<any>" anything, $base is the start of links and $id is the
// body's own id. ["<each>", item] matches a list of one or more such items, and
// ["<some>", item] a list with one among others.
func (r Response) WantJSON(pattern string, args ...any) Response {
	r.t.Helper()
	if len(args) > 0 {
		pattern = fmt.Sprintf(pattern, args...)
	}
	pattern = strings.NewReplacer("$base", r.base, "$id", r.ID()).Replace(pattern)
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "application/json") || !matches(decode(r.Body), decode([]byte(pattern))) {
		r.t.Errorf("%s\n want %s", r, pattern)
	}
	return r
}

// decode keeps numbers as they are written. Broken JSON gives its error, which matches nothing.
func decode(text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		return &err
	}
	return value
}

func matches(got, want any) bool {
	if want == "<any>" {
		return true
	}
	switch got := got.(type) {
	case map[string]any:
		want, ok := want.(map[string]any)
		return ok && maps.EqualFunc(got, want, matches)
	case []any:
		want, ok := want.([]any)
		if len(want) == 2 && want[0] == "<each>" {
			return len(got) > 0 && !slices.ContainsFunc(got, func(item any) bool { return !matches(item, want[1]) })
		}
		if len(want) == 2 && want[0] == "<some>" {
			return slices.ContainsFunc(got, func(item any) bool { return matches(item, want[1]) })
		}
		return ok && slices.EqualFunc(got, want, matches)
	case json.Number:
		return want == "<number>" || want == got
	case string:
		return want == "<string>" || want == got
	}
	return got == want
}

// Texts returns the values at a path of keys, through any lists on the way.
func (r Response) Texts(path ...string) []string { return collect(decode(r.Body), path) }

func collect(value any, path []string) (texts []string) {
	switch value := value.(type) {
	case nil:
	case []any:
		for _, item := range value {
			texts = append(texts, collect(item, path)...)
		}
	case map[string]any:
		if len(path) > 0 {
			return collect(value[path[0]], path[1:])
		}
	default:
		if len(path) == 0 {
			return []string{fmt.Sprint(value)}
		}
	}
	return texts
}

// Text returns the value at a path of keys, or "" if it is absent or null.
func (r Response) Text(path ...string) string { return strings.Join(r.Texts(path...), ",") }

// ID returns the id of a resource.
func (r Response) ID() string { return r.Text("id") }
