package rig

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/devprovider"
)

var transport = &http.Transport{DialContext: devprovider.Dial, MaxIdleConnsPerHost: 128}

// Client sends requests as one caller to one tenant. Its methods return changed copies.
type Client struct {
	T testing.TB
	// Address is where requests go, and Base is what links should begin with.
	Address, Base string
	Transport     http.RoundTripper
	// Unchecked skips checking answers against the OpenAPI document.
	Unchecked bool
	header    http.Header
}

// NewClient returns a client with no token.
func NewClient(t testing.TB, address string) Client {
	return Client{T: t, Address: address, Base: address, Transport: transport, header: http.Header{}}
}

// In reports to another test.
func (c Client) In(t testing.TB) Client { c.T = t; return c }

// Host addresses another tenant.
func (c Client) Host(host string) Client { c.Base = "http://" + host; return c }

// With sets a header, or with no value removes it.
func (c Client) With(name, value string) Client {
	c.header = c.header.Clone()
	c.header.Set(name, value)
	return c
}

// Bearer sends a token.
func (c Client) Bearer(token string) Client { return c.With("Authorization", "Bearer "+token) }

// As signs in with the development provider.
func (c Client) As(sub string) Client { return c.Bearer(c.Token(sub, time.Hour)) }

// AsRole signs in with the development provider, and a role.
func (c Client) AsRole(sub, role string) Client { return c.Bearer(c.RoleToken(sub, role)) }

// RoleToken returns a development token that has a role.
func (c Client) RoleToken(sub, role string) string {
	return c.mint(url.Values{"sub": {sub}, "role": {role}})
}

// Token returns a development token.
func (c Client) Token(sub string, life time.Duration) string {
	return c.mint(url.Values{"sub": {sub}, "ttl": {life.String()}})
}

func (c Client) mint(form url.Values) string {
	c.T.Helper()
	return string(c.PostForm("/dev/mint", form).Want(200).Body)
}

// PostForm is Post for a form.
func (c Client) PostForm(path string, form url.Values) Response {
	c.T.Helper()
	return c.With("Content-Type", "application/x-www-form-urlencoded").Post(path, form.Encode())
}

// Get is Do for GET.
func (c Client) Get(path string) Response { c.T.Helper(); return c.Do("GET", path, "") }

// Post is Do for POST.
func (c Client) Post(path, body string) Response { c.T.Helper(); return c.Do("POST", path, body) }

// Put is Do for PUT.
func (c Client) Put(path, body string) Response { c.T.Helper(); return c.Do("PUT", path, body) }

// Patch is Do for PATCH.
func (c Client) Patch(path, body string) Response { c.T.Helper(); return c.Do("PATCH", path, body) }

// Delete is Do for DELETE.
func (c Client) Delete(path string) Response { c.T.Helper(); return c.Do("DELETE", path, "") }

// Do sends a request, to a path or to a link. With no answer, the status is zero.
func (c Client) Do(method, path, body string) Response {
	c.T.Helper()
	path = strings.TrimPrefix(path, c.Base)
	req := Must(http.NewRequestWithContext(context.Background(), method, c.Address+path, strings.NewReader(body)))
	_, req.Host, _ = strings.Cut(c.Base, "://")
	if body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	for name := range c.header {
		if req.Header.Set(name, c.header.Get(name)); c.header.Get(name) == "" {
			req.Header.Del(name)
		}
	}
	r := Response{t: c.T, request: fmt.Sprintf("%s %s %.200s", method, path, body), base: c.Base}
	res, err := c.Transport.RoundTrip(req)
	if err == nil {
		defer res.Body.Close()
		r.Body, err = io.ReadAll(res.Body)
	}
	if err != nil {
		r.Body = []byte(err.Error())
		return r
	}
	r.Status, r.Header = res.StatusCode, res.Header
	// An answer with no request id is a proxy's.
	if !c.Unchecked && checked(req.URL.Path) && r.Header.Get("X-Request-Id") != "" {
		if err := c.conform(req, r); err != nil {
			c.T.Errorf("%s\n which /openapi.json does not allow: %v", r, err)
		}
	}
	return r
}

// LoadBody is a load of the unified API.
const LoadBody = `{"item":"Rope","volume":3,"origin":"Oslo"}`

// BoatBody returns a boat of the unified API with a fresh name, and more members if given.
func BoatBody(more ...string) string {
	return "{" + strings.Join(append([]string{`"name":"` + Name() + `","type":"Sloop","length":28`}, more...), ",") + "}"
}

// Name returns a name that every profile accepts, and nothing has.
func Name() string { return "N" + rand.Text()[:12] }

// NewBoat creates a boat and returns its id.
func (c Client) NewBoat(more ...string) string {
	c.T.Helper()
	return c.Post("/boats", BoatBody(more...)).Want(201).ID()
}

// NewLoad creates a load and returns its id.
func (c Client) NewLoad() string {
	c.T.Helper()
	return c.Post("/loads", LoadBody).Want(201).ID()
}

// Loads returns a body that names some loads.
func Loads(ids ...string) string { return `{"loads":[` + strings.Join(ids, ",") + `]}` }

// Manifest returns a file of n rows, every second with a reference. Files with other names share no row.
func Manifest(name string, n int) string {
	var file strings.Builder
	file.WriteString("Ref,Goods,Weight,From,To\n")
	for i := range n {
		reference := ""
		if i%2 == 0 {
			reference = fmt.Sprint(name, "-", i/4)
		}
		fmt.Fprintf(&file, "%s,%s %d,%d,Oslo,Leith\n", reference, name, i, 1+i%900)
	}
	return file.String()
}

// Upload sends a manifest.
func (c Client) Upload(query, file string) Response {
	c.T.Helper()
	return c.With("Content-Type", "application/octet-stream").Post("/manifests?"+query, file)
}

// Aboard returns the path that puts a load on a boat, or takes it off.
func Aboard(boat, load string) string { return "/boats/" + boat + "/loads/" + load }

// Many returns the results of n calls.
func Many(n int, create func() string) (ids []string) {
	for range n {
		ids = append(ids, create())
	}
	return ids
}
