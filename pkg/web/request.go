package web

import (
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/body"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Request is a request that has passed the shared checks.
type Request struct {
	HTTP    *http.Request
	Tenant  *tenant.Tenant
	Profile *profile.Profile
	// Route is nil for a page.
	Route *profile.Route
	// Caller has no Sub if the request has no valid token.
	Caller api.Person
	Role   tenant.Role
	// Base is the start of every link, with no final slash.
	Base string

	front  *Front
	c      *gin.Context
	client string
	html   bool
	// parsed is the query, once it has been needed.
	parsed  url.Values
	members []body.Member
	// mergePatch says that the members are to be applied as RFC 7396 says.
	mergePatch bool
	// late is a fault of the body that waits until the resource is found.
	late error
	// lookupErr says why it is not known whether the host has a tenant.
	lookupErr error
}

func (f *Front) newRequest(c *gin.Context) *Request {
	o := f.OriginOf(c.Request)
	r := &Request{HTTP: c.Request, Base: o.Scheme + "://" + o.Host, front: f, c: c, client: o.Client}
	r.Tenant, r.lookupErr = f.TenantAt(c.Request.Context(), o.Host)
	if r.Tenant != nil {
		r.Profile = r.Tenant.Profile
		if r.Tenant.PublicURL != "" {
			r.Base = r.Tenant.PublicURL
		}
	}
	return r
}

func newRequestID() string {
	return hex.EncodeToString(binary.BigEndian.AppendUint64(nil, rand.Uint64()))
}

// Param returns a parameter of the path.
func (r *Request) Param(name string) string { return r.c.Param(name) }

// ID returns an id from the path. One that is not a number gives zero, which nothing has.
func (r *Request) ID(name string) store.ID { return store.ParseID(r.Param(name)) }

func (r *Request) query() url.Values {
	if r.parsed == nil {
		r.parsed = r.HTTP.URL.Query()
	}
	return r.parsed
}

// Filter returns a parameter that narrows the route's list. It is empty if the route has none of that name.
func (r *Request) Filter(name string) string {
	if r.HTTP.URL.RawQuery == "" || !r.Route.Takes(name) {
		return ""
	}
	return strings.ToValidUTF8(strings.TrimSpace(r.query().Get(name)), "\uFFFD")
}

// Includes reports whether the request asks for a part that is not usually shown.
func (r *Request) Includes(part string) bool {
	if r.HTTP.URL.RawQuery == "" || !r.Route.Takes("include") {
		return false
	}
	asked := strings.Split(strings.Join(r.query()["include"], ","), ",")
	return slices.ContainsFunc(asked, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), part) })
}

// WantsHTML reports whether the route offers a page, and the client prefers that.
func (r *Request) WantsHTML() bool { return r.html }

// AsIfTo returns the request as if it had been sent to another route, with another query.
func (r *Request) AsIfTo(key, rawQuery string) *Request {
	other := *r
	other.Route = r.Profile.Route(key)
	other.HTTP = r.HTTP.Clone(r.HTTP.Context())
	other.HTTP.URL.RawQuery = rawQuery
	other.parsed = nil
	return &other
}

// UpgradePending reports whether the features of the latest format are still refused.
func (r *Request) UpgradePending() bool { return !r.front.Formats.Stage().IsFinished() }

// DecodeNew reads the body of a POST, and the conditions that its Idempotency-Key sets.
func DecodeNew[In, Out any](r *Request, res profile.Resource[In, Out]) (In, store.Creation, error) {
	in, err := res.Decode(r.Route, r.members, 0)
	if err != nil {
		return in, store.Creation{}, err
	}
	var nothingYet Out
	if err := res.CheckRelations(r.Route, r.members, nothingYet); err != nil {
		return in, store.Creation{}, err
	}
	conditions, err := idempotency(r, in)
	return in, conditions, err
}

// DecodeEdit reads the body of a PUT or PATCH. If the profile puts a fault of
// the body after the 404, Unchanged returns it instead.
func DecodeEdit[In, Out any](r *Request, res profile.Resource[In, Out], id store.ID) (in In, err error) {
	if r.mergePatch {
		in, err = res.DecodeMergePatch(r.members, id)
	} else {
		in, err = res.Decode(r.Route, r.members, id)
	}
	if err != nil && slices.Contains(r.Route.Late, fault.From(err).Code) {
		r.late, err = err, nil
	}
	return in, err
}
