package portal

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/web"
)

const (
	sessionCookie = "marina_session"
	// attemptCookie is followed by the state, so that two tabs can sign in at once.
	attemptCookie = "marina_attempt_"
	// askCookie has the next sign-in ask who it is, after a sign-out or a refusal.
	askCookie = "marina_ask"
	// askLife outlasts the browser, as the provider's session may.
	askLife = 365 * 24 * time.Hour

	untilBrowserCloses time.Duration = 0
)

// cookie returns "" for one that the browser did not send.
func cookie(r *web.Request, name string) string {
	sent, err := r.HTTP.Cookie(name)
	if err != nil {
		return ""
	}
	return sent.Value
}

func setCookie(r *web.Request, name, value string, life time.Duration) {
	c := http.Cookie{
		Name: name, Value: value, Path: cmp.Or(r.Tenant.BasePath, "/"), MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: strings.HasPrefix(r.Base, "https:"), SameSite: http.SameSiteLaxMode,
	}
	r.Header().Add("Set-Cookie", c.String())
}

func clearCookie(r *web.Request, name string) {
	if cookie(r, name) != "" {
		setCookie(r, name, "", -time.Second)
	}
}
