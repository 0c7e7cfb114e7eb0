package portal

import (
	"bytes"
	"context"
	"embed"
	"html/template"
	"net/http"
	"time"

	"github.com/marina-freight/marina/pkg/web"
)

var (
	//go:embed templates
	templateFiles embed.FS
	templates     = template.Must(template.ParseFS(templateFiles, "templates/*.html"))
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// page is what the templates show.
type page struct {
	Tenant, Profile  string
	Base, BasePath   string
	CanSignIn, Fleet bool
	// Example is a path that a curl line can get.
	Example string
	Problem string

	Sub, Name, Token string
	Expiry           time.Time
}

func (s *server) show(name string) web.Handler {
	return func(ctx context.Context, r *web.Request) error {
		return render(r, http.StatusOK, name, s.session(ctx, r))
	}
}

// session returns a page with who is signed in, if anyone is.
func (s *server) session(ctx context.Context, r *web.Request) page {
	cookie, err := r.HTTP.Cookie(sessionCookie)
	if err != nil {
		return page{}
	}
	who, err := s.verifier.Verify(ctx, r.Tenant, cookie.Value)
	if err != nil {
		return page{}
	}
	return page{Sub: who.Sub, Name: who.Nickname, Token: cookie.Value, Expiry: who.Expiry.UTC()}
}

func render(r *web.Request, status int, name string, p page) error {
	p.Tenant = r.Tenant.ID
	p.Profile = r.Profile.Name
	p.Base = r.Base
	p.BasePath = r.Tenant.BasePath
	p.CanSignIn = canSignIn(r)
	p.Fleet = r.Profile.FleetPage
	p.Example = r.Profile.Example()
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, name, p); err != nil {
		return err
	}
	r.Header().Set("Content-Security-Policy", policy)
	r.Header().Set("Referrer-Policy", "no-referrer")
	r.Header().Set("Cache-Control", "no-store")
	r.Send(status, "text/html; charset=utf-8", out.Bytes())
	return nil
}
