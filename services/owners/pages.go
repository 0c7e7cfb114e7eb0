package owners

import (
	"bytes"
	"context"
	"embed"
	"html/template"
	"io/fs"
	"net/http"
	"time"

	swagger "github.com/swaggo/files/v2"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) pages() web.Routes {
	return web.Routes{
		"GET /":              s.show("home.html"),
		"GET /docs":          s.show("docs.html"),
		"GET /openapi.json":  openAPI,
		"GET /assets/{file}": asset,

		// These are in signin.go.
		"GET /login":    s.login,
		"GET /callback": s.callback,
		"POST /logout":  s.logout,
	}
}

var (
	//go:embed assets templates
	files     embed.FS
	templates = template.Must(template.ParseFS(files, "templates/*.html"))
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// page is what the templates show.
type page struct {
	Tenant, Profile, Base string
	CanSignIn, Fleet      bool
	// Example is a path that a curl line can get.
	Example string
	Problem string

	Sub, Name, Token string
	Expiry           time.Time
}

func (s *server) show(name string) web.Handler {
	return func(ctx context.Context, r *web.Request) error {
		var p page
		if session, err := r.HTTP.Cookie(sessionCookie); err == nil {
			if who, err := s.verifier.Verify(ctx, r.Tenant, session.Value); err == nil {
				p = page{Sub: who.Sub, Name: who.Nickname, Token: session.Value, Expiry: who.Expiry.UTC()}
			}
		}
		return render(r, http.StatusOK, name, p)
	}
}

func render(r *web.Request, status int, name string, p page) error {
	p.Tenant, p.Profile, p.Base, p.CanSignIn, p.Fleet = r.Tenant.ID, r.Profile.Name, r.Base, canSignIn(r), r.Profile.FleetPage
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

func openAPI(_ context.Context, r *web.Request) error {
	document, err := r.Profile.OpenAPI(r.Base, r.Tenant.MembersOnly)
	if err == nil {
		r.SendFile("application/json", document)
	}
	return err
}

// assetTypes lists what is served, because the system's own table of types can be wrong.
var assetTypes = map[string]string{
	"icon.svg": "image/svg+xml", "marina.css": css, "account.js": js, "fleet.js": js, "docs.js": js,
	"swagger-ui.css": css, "swagger-ui-bundle.js": js,
}

const css, js = "text/css; charset=utf-8", "text/javascript; charset=utf-8"

func asset(_ context.Context, r *web.Request) error {
	name := r.Param("file")
	if assetTypes[name] == "" {
		return fault.RouteNotFound
	}
	content, err := files.ReadFile("assets/" + name)
	if err != nil {
		content, err = fs.ReadFile(swagger.FS, name)
	}
	if err == nil {
		r.SendFile(assetTypes[name], content)
	}
	return err
}
