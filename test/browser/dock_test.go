package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/marina-freight/marina/test/rig"
)

// dock is a tenant with units, whose browsers come through a proxy that a test can make fail.
type dock struct {
	rig.Client // a colleague, who is an admin

	t       *testing.T
	address string
	mu      sync.Mutex
	// failing begins the requests that get a 503, and lost those whose answer is dropped once.
	failing, lost string
	requests      []string
}

func newDock(t *testing.T) *dock {
	t.Parallel()
	dev := rig.Dev(rig.SQLite(t))
	dev.Units = []string{"kg", "m3"}
	anyone := rig.Start(t, dev)
	d := &dock{Client: anyone.AsRole("colleague", "admin"), t: t}
	forward := httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(anyone.Address)))
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		fails, isLost := d.fateOf(req.Method + " " + req.URL.Path)
		if isLost {
			forward.ServeHTTP(httptest.NewRecorder(), req)
		}
		if fails || isLost {
			http.Error(w, "no healthy upstream", http.StatusServiceUnavailable)
			return
		}
		forward.ServeHTTP(w, req)
	}))
	t.Cleanup(proxy.Close)
	d.address = proxy.URL
	return d
}

func (d *dock) fateOf(request string) (fails, isLost bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.requests = append(d.requests, request)
	isLost = d.lost != "" && strings.HasPrefix(request, d.lost)
	if isLost {
		d.lost = ""
	}
	return d.failing != "" && strings.HasPrefix(request, d.failing), isLost
}

// takeRequests returns the methods and paths that have come since it was last called.
func (d *dock) takeRequests() (requests []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	requests, d.requests = d.requests, nil
	return requests
}

func (d *dock) disturb(failing, lost string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.failing, d.lost = failing, lost
}

func (d *dock) openAs(role, query string) *browser {
	b := open(d.t, d.address+"/"+query)
	b.signIn(role)
	return b
}

func (d *dock) boat(name string, weight int) string {
	id := d.Post("/boats", fmt.Sprintf(`{"name":%q,"type":"Barge","length":90}`, name)).Want(201).ID()
	d.Put("/boats/"+id+"/capacity", fmt.Sprintf(`{"weight":%d}`, weight)).Want(200)
	return id
}

func (d *dock) load(item string) string {
	return d.Post("/loads", fmt.Sprintf(`{"item":%q,"weight":100,"origin":"Oslo"}`, item)).Want(201).ID()
}

func (d *dock) total(query string) string { return d.Get("/loads?" + query).Want(200).Text("total") }

func row(id string) string { return "[data-id='" + id + "']" }

// manifest has n loads of 100 kg.
func manifest(prefix, item string, n int) string {
	var file strings.Builder
	file.WriteString("Ref,Goods,Weight,From,To\n")
	for i := range n {
		fmt.Fprintf(&file, "%s-%04d,%s,100,Santos,Bergen\n", prefix, i, item)
	}
	return file.String()
}
