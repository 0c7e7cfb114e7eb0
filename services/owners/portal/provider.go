package portal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"time"

	"golang.org/x/oauth2"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

const (
	// longestToken leaves room for a request's other headers.
	longestToken = 28_000
	// longestIdle is how long an unused refresh token is kept, if the provider does not say how long it lasts.
	longestIdle = 30 * 24 * time.Hour
)

// refusal is a reason that is fit to show, for which a sign-in failed or a session ended.
type refusal struct {
	reason string
	// cause, unless nil, has more for the log.
	cause error
}

func (r refusal) Error() string {
	if r.cause == nil {
		return r.reason
	}
	return r.reason + " (" + r.cause.Error() + ")"
}

// refuseToken turns the verifier's refusal into the portal's. It returns any other error as it is.
func refuseToken(err error) error {
	if refused, ok := errors.AsType[*auth.Refusal](err); ok {
		return refusal{"The identity provider's token was refused: " + refused.Summary + ".", err}
	}
	return err
}

func canSignIn(r *web.Request) bool { return r.Tenant.OIDC == nil || r.Tenant.OIDC.ClientID != "" }

// oauthClient returns the tenant's sign-in client, and the context to use it with.
func (s *server) oauthClient(ctx context.Context, r *web.Request) (context.Context, *oauth2.Config, error) {
	if !canSignIn(r) {
		return nil, nil, refusal{reason: "This tenant has no sign-in client. Its operator can set oidc.client_id."}
	}
	ctx, endpoint, err := s.verifier.Endpoint(ctx, r.Tenant)
	if err != nil {
		return nil, nil, err
	}
	client := &oauth2.Config{Endpoint: endpoint, RedirectURL: r.Base + "/callback"}
	if oidc := r.Tenant.OIDC; oidc != nil {
		client.ClientID = oidc.ClientID
		client.Scopes = oidc.Scopes
		client.ClientSecret, err = oidc.ClientSecret()
	} else if inside, _ := url.Parse(endpoint.AuthURL); inside != nil {
		client.ClientID = auth.DevAudience(r.Tenant.ID)
		// A browser reaches the development provider through the tenant's own host.
		client.Endpoint.AuthURL = r.Base + inside.Path
	}
	return ctx, client, err
}

// sendSecret says where the client's secret goes. Left to itself, the library
// would try both ways after any failure, and so send a refresh token twice.
func sendSecret(client *oauth2.Config, inHeader bool) {
	client.Endpoint.AuthStyle = oauth2.AuthStyleInParams
	if inHeader {
		client.Endpoint.AuthStyle = oauth2.AuthStyleInHeader
	}
}

// accept checks the tokens that the provider has granted, and returns those to keep.
func (s *server) accept(ctx context.Context, r *web.Request, grant *oauth2.Token) (tokens, auth.Identity, error) {
	t := tokens{Refresh: grant.RefreshToken}
	t.ID, _ = grant.Extra("id_token").(string)
	chosen, who, err := s.verifier.Choose(ctx, r.Tenant, auth.Grant{IDToken: t.ID, AccessToken: grant.AccessToken})
	if err == nil {
		err = who.Need(r.Tenant, tenant.Viewer)
	}
	if err != nil {
		return tokens{}, who, refuseToken(err)
	}
	if len(chosen) > longestToken {
		size := fmt.Sprintf("The token has %d bytes, and a request can carry %d.", len(chosen), longestToken)
		return tokens{}, who, refusal{reason: size + " Have the provider put fewer claims in it."}
	}
	t.Sub, t.API, t.Expiry = who.Sub, chosen, who.Expiry
	t.RenewAt, t.Ends = who.Expiry, who.Expiry
	if t.Refresh != "" {
		t.RenewAt = time.Now().Add(time.Until(who.Expiry) * 2 / 3)
		seconds, _ := grant.Extra("refresh_expires_in").(float64) // Keycloak's
		t.Ends = who.Expiry.Add(cmp.Or(time.Duration(seconds)*time.Second, longestIdle))
	}
	return t, who, nil
}

// providerError is an error answer of the token endpoint, without its text, which can quote a secret or a refresh token.
type providerError struct {
	status int
	code   string
}

func (e providerError) Error() string {
	return fmt.Sprintf("the identity provider answered %d when asked for a token: %q", e.status, e.code)
}

var errorCode = regexp.MustCompile(`^[a-z][a-z0-9_.]{0,49}$`)

// isPassing is true for an answer that says to try again later.
func (e providerError) isPassing() bool {
	isBusy := e.status == http.StatusTooManyRequests || e.status == http.StatusRequestTimeout
	saysSo := slices.Contains([]string{"server_error", "temporarily_unavailable", "slow_down"}, e.code)
	return isBusy || saysSo || (e.status >= http.StatusInternalServerError && e.code != "invalid_grant")
}

// isRefusal is true for a provider's own no. An answer with no code may be that of a proxy, while the provider restarts.
func (e providerError) isRefusal() bool { return e.code != "" && !e.isPassing() }

// withoutText returns a providerError for an answer, and any other error as it is.
func withoutText(err error) error {
	if answer, answered := errors.AsType[*oauth2.RetrieveError](err); answered {
		return providerError{answer.Response.StatusCode, errorCode.FindString(answer.ErrorCode)}
	}
	return err
}
