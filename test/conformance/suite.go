// Package conformance holds each profile to the document that it implements.
// A profile's table has a section for each operation in the document, and in
// it a case for each row of the operation's status table.
package conformance

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// suite is one document.
type suite struct {
	// The requests that make fixtures. Any {word} is replaced; see world.
	boat, load, assign string
	sections           []section
}

var suites = map[string]suite{
	"freight": freight, "fleet": fleet, "marina-2022": marina2022, "marina-2020": marina2020, "music": music,
}

type section struct {
	request, body string
	rows          []row
}

// op begins a section with the request that succeeds, as "METHOD path".
func op(request, body string, rows ...[]row) section {
	return section{request, body, slices.Concat(rows...)}
}

// row is that request with one thing changed, and its documented answer.
type row struct {
	status  int
	answer  string
	changes []func(*request)
	checks  []func(*world, rig.Response)
}

type request struct {
	method, path, body string
	client             rig.Client
	world              *world
}

// option is a change to the request or a further check.
type option func(*row)

// gives is a row. Its answer is a JSON pattern, or empty for no body.
func gives(status int, answer string, options ...option) []row {
	r := row{status: status, answer: answer}
	for _, o := range options {
		o(&r)
	}
	return []row{r}
}

// says is a row whose answer is {"Error": text}.
func says(status int, text string, options ...option) []row {
	return gives(status, `{"Error":`+string(rig.Must(json.Marshal(text)))+`}`, options...)
}

func change(f func(*request)) option { return func(r *row) { r.changes = append(r.changes, f) } }

func check(f func(*world, rig.Response)) option {
	return func(r *row) { r.checks = append(r.checks, f) }
}

func at(path string) option      { return change(func(r *request) { r.path = path }) }
func using(method string) option { return change(func(r *request) { r.method = method }) }
func sending(body string) option { return change(func(r *request) { r.body = body }) }

func header(name, value string) option {
	return change(func(r *request) { r.client = r.client.With(name, value) })
}

// having makes fixtures before the request.
func having(words string) option { return change(func(r *request) { r.world.fill(words) }) }

// then checks what a later GET by the owner shows.
func then(path, answer string) option {
	return check(func(w *world, _ rig.Response) { w.me.Get(w.fill(path)).Want(200).WantJSON(w.fill(answer)) })
}

func gone(path string) option {
	return check(func(w *world, _ rig.Response) { w.me.Get(w.fill(path)).Want(404) })
}

func carrying(name, value string) option {
	return check(func(w *world, r rig.Response) { r.WantHeader(name, w.fill(value)) })
}

// paged checks the length of this page, and that "next" leads to other items.
func paged(key string, size int) option {
	return check(func(w *world, r rig.Response) {
		first, second := r.Texts(key, "id"), w.me.Get(r.Text("next")).Want(200).Texts(key, "id")
		if len(first) != size || len(second) == 0 || slices.Contains(first, second[0]) {
			w.me.T.Errorf("the first two pages have %v and %v; want %d and then others", first, second, size)
		}
	})
}

var (
	noToken    = header("Authorization", "")
	badToken   = header("Authorization", "Bearer not.a.token")
	emptyToken = header("Authorization", "Bearer ")
	expired    = change(func(r *request) { r.client = r.client.Bearer(r.client.Token(r.world.fill("{me}"), -time.Hour)) })
	stranger   = change(func(r *request) { r.client = r.client.As(rig.Name()) })
	wantsXML   = header("Accept", "application/xml")
	wantsHTML  = header("Accept", "text/html")
	sendsText  = header("Content-Type", "text/html")
)

// page stands for an answer that is not JSON, which a check then looks at.
const page = "<page>"

func showing(texts ...string) option {
	return check(func(w *world, r rig.Response) {
		r.WantHeader("Content-Type", "text/html; charset=utf-8")
		for _, text := range texts {
			r.WantText(w.fill(text))
		}
	})
}

// Run tests a tenant that has the named profile. The tenant need not be empty.
func Run(t *testing.T, anyone rig.Client, profile string) {
	s := suites[profile]
	if s.sections == nil {
		t.Fatalf("there is no suite for %s", profile)
	}
	for _, section := range s.sections {
		for _, row := range section.rows {
			t.Run(fmt.Sprint(strings.ReplaceAll(section.request, "/", " "), " ", row.status), func(t *testing.T) {
				row.run(newWorld(anyone.In(t), s), section)
			})
		}
	}
}

func (r row) run(w *world, s section) {
	req := request{body: s.body, client: w.me.With("Accept", "application/json"), world: w}
	req.method, req.path, _ = strings.Cut(s.request, " ")
	for _, change := range r.changes {
		change(&req)
	}
	got := req.client.Do(req.method, w.fill(req.path), w.fill(req.body)).Want(r.status)
	switch r.answer {
	case "":
		rig.Equal(w.me.T, "body", string(got.Body), "")
	case page:
	default:
		got.WantJSON(w.fill(r.answer))
	}
	for _, check := range r.checks {
		check(w, got)
	}
}
