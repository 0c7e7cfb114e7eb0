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

	"github.com/marina-freight/marina/internal/pkg/cognito"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/web"
)

// Sign-in is the authorization code flow with PKCE. All that it must remember
// is in the browser's cookies, so any replica can finish it.

const attemptLife = 10 * time.Minute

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
	options := []oauth2.AuthCodeOption{oauth2.S256ChallengeOption(verifier), oauth2.SetAuthURLParam("nonce", nonce)}
	if cookie(r, askCookie) != "" {
		options = append(options, askWho(r))
	}
	setCookie(r, attemptCookie+state, nonce+"."+verifier, attemptLife)
	return redirect(r, client.AuthCodeURL(state, options...))
}

// askWho keeps a provider that still has a session from letting the last person straight back in.
func askWho(r *web.Request) oauth2.AuthCodeOption {
	if r.Tenant.OIDC != nil && r.Tenant.OIDC.Issuer == auth.GoogleIssuer {
		return oauth2.SetAuthURLParam("prompt", "select_account") // It has no "login".
	}
	return oauth2.SetAuthURLParam("prompt", "login")
}

func (s *server) callback(ctx context.Context, r *web.Request) error {
	if r.HTTP.URL.RawQuery == "" {
		return redirect(r, r.Tenant.BasePath+"/") // The provider returns here from a sign-out too.
	}
	t, who, err := s.exchangeCode(ctx, r)
	if err != nil {
		return failSignIn(ctx, r, err)
	}
	if !isOperator(r) {
		if _, err := s.register(ctx, who.Person); err != nil {
			return failSignIn(ctx, r, err)
		}
	}
	key, err := s.sessions.begin(ctx, t)
	if err != nil {
		return failSignIn(ctx, r, err)
	}
	setCookie(r, sessionCookie, string(key), untilBrowserCloses)
	clearCookie(r, askCookie)
	return redirect(r, r.Tenant.BasePath+"/")
}

// exchangeCode turns the provider's answer into tokens.
func (s *server) exchangeCode(ctx context.Context, r *web.Request) (t tokens, who auth.Identity, err error) {
	answer := r.HTTP.URL.Query()
	attempt := attemptCookie + answer.Get("state")
	nonce, verifier, _ := strings.Cut(cookie(r, attempt), ".")
	if nonce == "" {
		return t, who, refusal{reason: "It was not begun in this browser, or was begun more than ten minutes ago."}
	}
	clearCookie(r, attempt)
	if answer.Has("error") {
		said := cmp.Or(answer.Get("error_description"), answer.Get("error"))
		return t, who, refusal{reason: fmt.Sprintf("The identity provider said: %.300s", said)}
	}
	ctx, client, err := s.oauthClient(ctx, r)
	if err != nil {
		return t, who, err
	}
	grant, inHeader, err := redeem(ctx, client, answer.Get("code"), verifier)
	if err != nil {
		return t, who, err
	}
	t, who, err = s.accept(ctx, r, grant)
	t.SecretInHeader = inHeader
	if err == nil && who.Nonce != nonce {
		err = refusal{reason: "The identity provider's ID token is missing, or belongs to another sign-in."}
	}
	return t, who, err
}

// redeem asks for a code's tokens with the client's secret in a header, and else in the form.
func redeem(ctx context.Context, client *oauth2.Config, code, verifier string) (grant *oauth2.Token, inHeader bool, err error) {
	ways := []bool{true, false}
	if client.ClientSecret == "" {
		ways = []bool{false}
	}
	for _, inHeader = range ways {
		sendSecret(client, inHeader)
		grant, err = client.Exchange(ctx, code, oauth2.VerifierOption(verifier))
		if err == nil {
			return grant, inHeader, nil
		}
	}
	err = withoutText(err)
	if answer, ok := errors.AsType[providerError](err); ok && !answer.isPassing() {
		why := cmp.Or(answer.code, http.StatusText(answer.status))
		err = refusal{reason: "The identity provider would not give a token: " + why}
	}
	return nil, false, err
}

func failSignIn(ctx context.Context, r *web.Request, err error) error {
	const heading = "You were not signed in."
	refused, ok := errors.AsType[refusal](err)
	if !ok {
		slog.WarnContext(ctx, "a sign-in failed", "error", err)
		return render(r, http.StatusServiceUnavailable, "home.html", page{Notice: &notice{heading, outage(r)}})
	}
	slog.WarnContext(ctx, "a sign-in was refused", "refusal", err.Error())
	if refused.cause != nil {
		// The token was refused, so someone else must get the chance to sign in.
		setCookie(r, askCookie, "1", askLife)
	}
	return render(r, http.StatusBadRequest, "home.html", page{Notice: &notice{heading, refused.reason}})
}

func outage(r *web.Request) string {
	return "The identity provider or the store cannot be reached, or the client's secret cannot be read. " +
		"The log has the cause, under request " + r.Header().Get("X-Request-Id") + "."
}

func redirect(r *web.Request, to string) error {
	r.Header().Set("Location", to)
	r.Send(http.StatusSeeOther, "", nil)
	return nil
}

// longestURL is what any server takes. With a large ID token, the browser posts a form instead.
const longestURL = 3500

// signOutForm is a request that ends the provider's session (OpenID Connect RP-Initiated Logout).
type signOutForm struct {
	Action string
	Fields url.Values
}

func (s *server) logout(ctx context.Context, r *web.Request) error {
	home := r.Tenant.BasePath + "/"
	key := secret(cookie(r, sessionCookie))
	if key == "" {
		return redirect(r, home)
	}
	idToken := s.endSession(ctx, key)
	clearCookie(r, sessionCookie)
	// The provider may offer no sign-out, or this one may not reach it.
	setCookie(r, askCookie, "1", askLife)

	action := s.verifier.SignOutURL(ctx, r.Tenant)
	if action == "" || r.Tenant.OIDC == nil {
		return redirect(r, home)
	}
	// The callback is the one address that the provider is sure to know.
	fields := url.Values{"client_id": {r.Tenant.OIDC.ClientID}, "post_logout_redirect_uri": {r.Base + "/callback"}}
	if idToken != "" {
		fields.Set("id_token_hint", idToken)
	}
	if cognito.IsIssuer(r.Tenant.OIDC.Issuer) {
		fields = cognito.SignOutFields(r.Tenant.OIDC.ClientID, r.Base+"/callback")
	}
	separator := "?"
	if strings.Contains(action, "?") {
		separator = "&"
	}
	if link := action + separator + fields.Encode(); len(link) <= longestURL {
		return redirect(r, link)
	}
	return render(r, http.StatusOK, "signout.html", page{SignOut: signOutForm{action, fields}})
}

// endSession returns the session's ID token, or "" if that cannot be had. A
// session that it fails to delete is out of reach all the same, once its cookie is gone.
func (s *server) endSession(ctx context.Context, key secret) (idToken string) {
	if t, ok := firstReleaseTokens(key); ok {
		return t.ID
	}
	stored, t, err := s.sessions.read(ctx, key)
	if err == nil {
		err = s.sessions.end(ctx, stored.ID)
	}
	if err != nil && !errors.Is(err, noSession) {
		slog.WarnContext(ctx, "a session was not deleted at sign-out", "error", err)
	}
	return t.ID
}
