package web

import (
	"bytes"
	"html/template"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/pkg/body"
	ui "github.com/marina-freight/marina/web"
)

var htmlPage = template.Must(template.ParseFS(ui.Files, "templates/resource.html"))

// htmlView lists the members of a resource's JSON, so the two always agree.
func htmlView(basePath, collection string, json []byte) ([]byte, error) {
	members, err := body.Parse(json, "")
	if err != nil {
		return nil, err
	}
	type attribute struct{ Name, Text string }
	page := struct {
		BasePath, Kind string
		Attributes     []attribute
	}{BasePath: basePath, Kind: strings.ToUpper(collection[:1]) + strings.TrimSuffix(collection[1:], "s")}
	for _, m := range members {
		text := []byte(m.Value)
		if m.Value.Kind() == '"' {
			text, _ = jsontext.AppendUnquote(nil, m.Value) // it has just been parsed
		}
		page.Attributes = append(page.Attributes, attribute{m.Name, string(text)})
	}
	var out bytes.Buffer
	err = htmlPage.Execute(&out, page)
	return out.Bytes(), err
}
