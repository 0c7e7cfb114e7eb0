// Package cognito has the ways in which Amazon Cognito differs from OpenID Connect.
package cognito

import (
	"net/url"
	"regexp"
	"strings"
)

var issuer = regexp.MustCompile(`^https://(issuer-)?cognito-idp\.[a-z]+(-[a-z]+)+-\d+\.amazonaws\.com(\.cn)?/[\w-]+$`)

// IsIssuer reports whether an issuer is a user pool.
func IsIssuer(name string) bool { return issuer.MatchString(name) }

// SignOutURL returns a pool's sign-out, which is on the domain of its sign-in. It is "" if the pool has no domain.
func SignOutURL(signIn string) string {
	if domain, ok := strings.CutSuffix(signIn, "/oauth2/authorize"); ok {
		return domain + "/logout"
	}
	return ""
}

// SignOutFields returns the query that a pool's sign-out takes in place of the standard's.
func SignOutFields(clientID, returnTo string) url.Values {
	return url.Values{"client_id": {clientID}, "logout_uri": {returnTo}}
}
