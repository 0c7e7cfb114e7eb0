package web

import (
	"cmp"
	"context"
	"net/http"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/tenant"
)

// Origin is where a request was sent to, and from.
type Origin struct {
	Scheme, Host, Client string
}

var usableHost = regexp.MustCompile(`^[\w.:\[\]-]+$`)

// OriginOf reads X-Forwarded-* only from a trusted proxy, and then from the
// right, because everything left of what our proxies added is the client's word.
func (f *Front) OriginOf(req *http.Request) Origin {
	peer, _ := netip.ParseAddrPort(req.RemoteAddr)
	o, client := Origin{Scheme: "http", Host: req.Host}, peer.Addr().Unmap()
	if f.trusts(client) {
		if hops := forwarded(req, "X-Forwarded-Proto"); hops[0] == "https" {
			o.Scheme = "https"
		}
		if hops := forwarded(req, "X-Forwarded-Host"); usableHost.MatchString(hops[0]) {
			o.Host = hops[0]
		}
		for _, hop := range forwarded(req, "X-Forwarded-For") {
			addr, err := netip.ParseAddr(hop)
			if withPort, noPort := netip.ParseAddrPort(hop); noPort == nil {
				addr, err = withPort.Addr(), nil
			}
			if err != nil || !f.trusts(client) {
				break
			}
			client = addr.Unmap()
		}
	}
	o.Client = client.String()
	return o
}

// TenantAt returns the tenant for a Host header, or nil.
func (f *Front) TenantAt(ctx context.Context, host string) (*tenant.Tenant, error) {
	if f.Directory == nil {
		return f.Tenants.ByHost(host), nil
	}
	return f.Directory.ByHost(ctx, host)
}

// StripBasePath takes the path of the tenant's public URL off a request, unless a proxy has done so.
func (f *Front) StripBasePath(req *http.Request) {
	t, _ := f.TenantAt(req.Context(), f.OriginOf(req).Host) // The handler asks again, and reports a failure.
	if t == nil || t.BasePath == "" {
		return
	}
	rest, found := strings.CutPrefix(req.URL.Path, t.BasePath)
	if found && (rest == "" || rest[0] == '/') {
		req.URL.Path, req.URL.RawPath = cmp.Or(rest, "/"), ""
	}
}

func (f *Front) trusts(addr netip.Addr) bool {
	return slices.ContainsFunc(f.Proxies, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// forwarded returns a header's values, nearest hop first. There is always one.
func forwarded(req *http.Request, header string) []string {
	hops := strings.Split(strings.ReplaceAll(strings.Join(req.Header.Values(header), ","), " ", ""), ",")
	slices.Reverse(hops)
	return hops
}
