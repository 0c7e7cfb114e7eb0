package tenant

import (
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

var (
	hostPattern = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)
	pathPattern = regexp.MustCompile(`^(/[\w~-][\w.~-]*)*$`)
)

// ownPaths may not begin a base path. A proxy may or may not take that path off, so it must be plain whether it has.
var ownPaths = []string{
	"boats", "loads", "owners", "users", "playlists", "songs", "events", "webhooks", "manifests",
	"login", "callback", "session", "logout", "docs", "openapi.json", "assets", "dev",
	"healthz", "readyz", "livez", "metrics", "debug",
}

// readPublicURL returns the URL and its path, both without a final slash.
func readPublicURL(n node) (whole, path string) {
	given := n.text()
	if given == "" {
		return "", ""
	}
	u := webURL(given)
	if u == nil {
		n.failf("must be a URL with no query, such as https://example.com/marina")
		return "", ""
	}
	path = strings.TrimRight(u.EscapedPath(), "/")
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	if !pathPattern.MatchString(path) {
		n.failf("may have only ASCII letters, digits and -_.~ between the slashes of its path")
	} else if slices.Contains(ownPaths, first) {
		n.failf("cannot have a path that begins with /%s, which is one of Marina's own", first)
	}
	return strings.ToLower(u.Scheme+"://"+u.Host) + path, path
}

// readIssuer keeps an issuer exactly as it is written: a final slash is part of some.
func readIssuer(n node) string {
	issuer := n.someText()
	if issuer != "" && webURL(issuer) == nil {
		n.failf("must be a URL, such as https://accounts.google.com")
	}
	return issuer
}

func readHost(n node) string {
	host := normalHost(n.text())
	if _, err := netip.ParseAddr(host); err != nil && host != "" && host != anyHost && !hostPattern.MatchString(host) {
		n.failf("must be a host name in ASCII, with no scheme, port or path")
	}
	return host
}

func readOrigin(n node) string {
	given := n.text()
	u := webURL(given)
	if u == nil || strings.Trim(u.Path, "/") != "" {
		if given != "" {
			n.failf("must be a URL with no path, such as https://app.example.com")
		}
		return ""
	}
	return strings.ToLower(u.Scheme + "://" + u.Host)
}

func webURL(s string) *url.URL {
	u, err := url.Parse(s)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Host == "" {
		return nil
	}
	if u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return nil
	}
	return u
}
