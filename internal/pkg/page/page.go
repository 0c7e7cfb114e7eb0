// Package page has the pages that stand alone. Each holds its own style and loads nothing, so it can be saved or sent on.
package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"io"
	"net/http"
	"time"

	ui "github.com/marina-freight/marina/web"
)

// MediaType is that of every page.
const MediaType = "text/html; charset=utf-8"

// Page is a template that shows a T.
type Page[T any] struct {
	template *template.Template
	policy   string
}

// New reads NAME.html and NAME.css in templates/pages. It panics unless they are there and valid.
func New[T any](name string) Page[T] {
	style := template.CSS(styleOf(name))
	functions := template.FuncMap{"style": func() template.CSS { return style }, "when": when}
	return Page[T]{
		template: template.Must(template.New(name+".html").Funcs(functions).ParseFS(ui.Files, "templates/pages/"+name+".html")),
		policy: "default-src 'none'; style-src " + StyleSource(name) +
			"; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
	}
}

// StyleSource returns what allows a page's style in a Content-Security-Policy.
func StyleSource(name string) string {
	digest := sha256.Sum256(styleOf(name))
	return "'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}

func styleOf(name string) []byte {
	style, err := ui.Files.ReadFile("templates/pages/" + name + ".css")
	if err != nil {
		panic(err)
	}
	return style
}

// when names the month, since 03/04 is read in two ways.
func when(t time.Time, zone *time.Location) string { return t.In(zone).Format("2 Jan 2006, 15:04 MST") }

// Protect sets the header that lets the page use its own style and nothing else.
func (p Page[T]) Protect(header http.Header) { header.Set("Content-Security-Policy", p.policy) }

// Write writes the page.
func (p Page[T]) Write(to io.Writer, shown T) error { return p.template.Execute(to, shown) }
