package portal

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/cognito"
	"github.com/marina-freight/marina/pkg/web"
)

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
