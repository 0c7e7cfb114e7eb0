package portal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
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
	if client.ClientSecret == "" {
		client.Endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	return ctx, client, err
}

// accept checks the provider's answer to a request for tokens, and returns those to keep.
func (s *server) accept(ctx context.Context, r *web.Request, grant *oauth2.Token, err error) (tokens, auth.Identity, error) {
	if err != nil {
		return tokens{}, auth.Identity{}, explainGrant(err)
	}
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

// explainGrant keeps only the code of a provider's error, as the rest can quote the client's secret or a refresh token.
func explainGrant(err error) error {
	answer, answered := errors.AsType[*oauth2.RetrieveError](err)
	if !answered {
		return err
	}
	status := answer.Response.StatusCode
	if status >= http.StatusInternalServerError || status == http.StatusTooManyRequests {
		return fmt.Errorf("the identity provider answered %d when asked for a token", status)
	}
	return refusal{reason: "The identity provider would not give a token: " + cmp.Or(answer.ErrorCode, http.StatusText(status))}
}
