package rig

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// document is the OpenAPI document that a tenant serves. Every answer that a
// test gets from an API route is checked against it.
type document struct {
	Paths map[string]map[string]struct {
		Responses map[string]struct {
			Headers, Content map[string]struct{}
		}
	}
	compile func(pointer string) *jsonschema.Schema
}

// documents has each by the tenant's address, and parsed by its text, which many tests' servers have in common.
var documents, parsed sync.Map

// conform fetches the document afresh before it complains, as a tenant can change.
func (c Client) conform(req *http.Request, r Response) error {
	if r.Status == http.StatusNotFound && r.Text("code") == "unknown_host" {
		return nil // It is no tenant's answer, even if the host has one a moment later.
	}
	key := c.Address + " " + c.Base
	if known, ok := documents.Load(key); ok && known.(*document).check(req, r) == nil {
		return nil
	}
	fetcher := NewClient(c.T, c.Address)
	fetcher.Base, fetcher.Transport, fetcher.Unchecked = c.Base, c.Transport, true
	served := fetcher.Get("/openapi.json")
	if served.Status != http.StatusOK {
		return nil // The host is unknown, or the test has stopped the service.
	}
	text := strings.ReplaceAll(string(served.Body), c.Base, "")
	parsing, _ := parsed.LoadOrStore(text, sync.OnceValue(func() *document { return parse(served.Body) }))
	fresh := parsing.(func() *document)()
	documents.Store(key, fresh)
	return fresh.check(req, r)
}

func parse(text []byte) *document {
	var mu sync.Mutex
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	Check(compiler.AddResource("urn:openapi", Must(jsonschema.UnmarshalJSON(bytes.NewReader(text)))))
	c := &document{compile: func(pointer string) *jsonschema.Schema {
		mu.Lock()
		defer mu.Unlock()
		return compiler.MustCompile("urn:openapi#" + pointer)
	}}
	Check(json.Unmarshal(text, c))
	return c
}

func (c *document) check(req *http.Request, r Response) error {
	method, status := strings.ToLower(req.Method), strconv.Itoa(r.Status)
	segments := strings.Split(strings.TrimSuffix(req.URL.Path, "/"), "/")
	for path, operations := range c.Paths {
		operation, ok := operations[method]
		if !ok || req.Method != strings.ToUpper(method) ||
			!slices.EqualFunc(strings.Split(path, "/"), segments, func(want, got string) bool {
				return want == got || (strings.HasPrefix(want, "{") && got != "")
			}) {
			continue
		}
		response, ok := operation.Responses[status]
		if !ok {
			return errors.New("the status is not listed")
		}
		for name := range response.Headers {
			if r.Header.Get(name) == "" {
				return fmt.Errorf("%s is missing", name)
			}
		}
		mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		_, listed := response.Content[mediaType]
		if !listed && (len(r.Body) > 0 || (r.Status < 400 && len(response.Content) > 0)) {
			return fmt.Errorf("%q is not listed", mediaType)
		}
		if mediaType != "application/json" {
			return nil
		}
		escaped := url.PathEscape(strings.ReplaceAll(path, "/", "~1"))
		pointer := strings.Join([]string{"/paths", escaped, method, "responses", status, "content/application~1json/schema"}, "/")
		return c.compile(pointer).Validate(decode(r.Body))
	}
	if r.Status < 300 && method != "head" && method != "options" {
		return errors.New("the route is not listed")
	}
	return nil
}

// checked reports whether a path is the API's.
func checked(path string) bool {
	collections := strings.Fields("boats loads owners users songs playlists events webhooks manifests plans track tenants")
	return slices.Contains(collections, strings.Split(path+"/", "/")[1])
}
