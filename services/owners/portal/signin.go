package portal

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/web"
)

// Sign-in is the authorization code flow with PKCE. All that it must remember
// is in the browser's cookies, so any replica can finish it.
const (
	sessionCookie = "marina_session"
	// attemptCookie is followed by the state, so that two tabs can sign in at once.
	attemptCookie = "marina_attempt_"
	attemptLife   = 10 * time.Minute
	// longestToken is what fits in a cookie.
	longestToken = 4000
)

func (s *server) login(ctx context.Context, r *web.Request) error {
	// The cookie must be set on the host that the provider will return to.
	if !strings.HasSuffix(r.Base, "://"+r.HTTP.Host+r.Tenant.BasePath) && !r.HTTP.URL.Query().Has("moved") {
		return redirect(r, r.Base+"/login?moved")
	}
	_, client, err := s.oauthClient(ctx, r)
	if err != nil {
		return failSignIn(ctx, r, err)
	}
	state := rand.Text()
	nonce := rand.Text()
	verifier := oauth2.GenerateVerifier()
	setCookie(r, attemptCookie+state, nonce+"."+verifier, attemptLife)
	return redirect(r, client.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oauth2.SetAuthURLParam("nonce", nonce)))
}

func (s *server) callback(ctx context.Context, r *web.Request) error {
	token, nonce, err := s.exchangeCode(ctx, r)
	if err != nil {
		return failSignIn(ctx, r, err)
	}
	identity, err := s.verifyIDToken(ctx, r, token, nonce)
	if err != nil {
		return failSignIn(ctx, r, err)
	}
	if _, err := s.register(ctx, identity.Person); err != nil {
		return failSignIn(ctx, r, err)
	}
	setCookie(r, sessionCookie, token, time.Until(identity.Expiry))
	return redirect(r, r.Tenant.BasePath+"/")
}

func (s *server) logout(_ context.Context, r *web.Request) error {
	setCookie(r, sessionCookie, "", -time.Second)
	return redirect(r, r.Tenant.BasePath+"/")
}

// exchangeCode turns the provider's answer into an ID token, and returns the nonce that it must have.
func (s *server) exchangeCode(ctx context.Context, r *web.Request) (token, nonce string, err error) {
	answer := r.HTTP.URL.Query()
	attempt, err := r.HTTP.Cookie(attemptCookie + answer.Get("state"))
	if err != nil {
		return "", "", refusal("It was not begun in this browser, or was begun more than ten minutes ago.")
	}
	setCookie(r, attempt.Name, "", -time.Second)
	if answer.Has("error") {
		return "", "", refusal("The identity provider said: " + cmp.Or(answer.Get("error_description"), answer.Get("error")))
	}
	ctx, client, err := s.oauthClient(ctx, r)
	if err != nil {
		return "", "", err
	}
	nonce, verifier, _ := strings.Cut(attempt.Value, ".")
	grant, err := client.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// Only the error's code, as some providers quote the client's secret in the rest.
		code := cmp.Or(refused.ErrorCode, refused.Response.Status)
		return "", "", refusal("The identity provider would not give a token: " + code)
	}
	if err != nil {
		return "", "", err
	}
	token, _ = grant.Extra("id_token").(string)
	return token, nonce, nil
}

func (s *server) verifyIDToken(ctx context.Context, r *web.Request, token, nonce string) (auth.Identity, error) {
	identity, err := s.verifier.Verify(ctx, r.Tenant, token)
	switch {
	case fault.Unknown(err):
		return identity, err
	case err != nil && fault.From(err).Detail != "":
		return identity, refusal("The token was refused: " + fault.From(err).Detail + ".")
	case err != nil:
		return identity, refusal("The identity provider's ID token is missing, has expired, or is not for this tenant.")
	case nonce == "" || identity.Nonce != nonce:
		return identity, refusal("The identity provider's ID token belongs to another sign-in.")
	case len(token) > longestToken:
		size := fmt.Sprintf("The ID token has %d bytes, and a cookie holds %d.", len(token), longestToken)
		return identity, refusal(size + " Have the provider put fewer claims in it.")
	}
	return identity, nil
}

// oauthClient returns the tenant's sign-in client, and the context to use it with.
func (s *server) oauthClient(ctx context.Context, r *web.Request) (context.Context, *oauth2.Config, error) {
	if !canSignIn(r) {
		return nil, nil, refusal("This tenant has no sign-in client. Its operator can set oidc.client_id.")
	}
	ctx, endpoint, err := s.verifier.Endpoint(ctx, r.Tenant)
	if err != nil {
		return nil, nil, err
	}
	client := &oauth2.Config{
		Endpoint:    endpoint,
		RedirectURL: r.Base + "/callback",
		Scopes:      []string{"openid", "profile", "email"},
	}
	if oidc := r.Tenant.OIDC; oidc != nil {
		client.ClientID = oidc.ClientID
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

func canSignIn(r *web.Request) bool { return r.Tenant.OIDC == nil || r.Tenant.OIDC.ClientID != "" }

// refusal is a reason for a failed sign-in that is fit to show.
type refusal string

func (r refusal) Error() string { return string(r) }

func failSignIn(ctx context.Context, r *web.Request, err error) error {
	if reason, ok := errors.AsType[refusal](err); ok {
		return render(r, http.StatusBadRequest, "home.html", page{Problem: string(reason)})
	}
	slog.WarnContext(ctx, "a sign-in failed", "error", err)
	problem := "The identity provider or the store cannot be reached, or the client's secret cannot be read. " +
		"The log has the cause, under request " + r.Header().Get("X-Request-Id") + "."
	return render(r, http.StatusServiceUnavailable, "home.html", page{Problem: problem})
}

func setCookie(r *web.Request, name, value string, life time.Duration) {
	cookie := http.Cookie{
		Name: name, Value: value, Path: cmp.Or(r.Tenant.BasePath, "/"), MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: strings.HasPrefix(r.Base, "https:"), SameSite: http.SameSiteLaxMode,
	}
	r.Header().Add("Set-Cookie", cookie.String())
}

func redirect(r *web.Request, to string) error {
	r.Header().Set("Location", to)
	r.Send(http.StatusSeeOther, "", nil)
	return nil
}
