package portal

import (
	"bytes"
	"context"
	"errors"
	"html/template"
	"log/slog"
	"net/http"

	standalone "github.com/marina-freight/marina/internal/pkg/page"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
	ui "github.com/marina-freight/marina/web"
)

var templates = template.Must(template.ParseFS(ui.Files, "templates/*.html"))

// policy has no form-action, which browsers also apply to each redirect of a sign-out, wherever the provider sends it.
// A boat's manifest that the board opens is under the board's policy.
var policy = "default-src 'none'; script-src 'self'; style-src 'self' " + standalone.StyleSource("manifest") +
	"; img-src 'self' data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'"

// page is what the templates show.
type page struct {
	Tenant, Profile  string
	Base, BasePath   string
	CanSignIn, Fleet bool
	IsOperator       bool
	// IsBoard says that this page is the dispatcher's board.
	IsBoard bool
	Setup   boardSetup
	// Example is a path that a curl line can get.
	Example string
	// Notice, unless nil, says why nobody is signed in.
	Notice *notice
	// Visitor has no Token if nobody is.
	Visitor visitor
	SignOut signOutForm
}

func (p page) IsAdmin() bool { return p.Visitor.Role == tenant.Admin }

func isOperator(r *web.Request) bool { return r.Tenant.ID == tenant.OperatorID }

type notice struct{ Heading, Text string }

func (s *server) show(name string) web.Handler {
	return func(ctx context.Context, r *web.Request) error {
		return render(r, http.StatusOK, name, s.pageFor(ctx, r))
	}
}

// pageFor returns a page with who is signed in, or with why they no longer are.
func (s *server) pageFor(ctx context.Context, r *web.Request) page {
	if cookie(r, sessionCookie) == "" {
		return page{}
	}
	v, err := s.visitor(ctx, r)
	if err == nil {
		return page{Visitor: v}
	}
	if ended, ok := errors.AsType[refusal](err); ok {
		clearCookie(r, sessionCookie)
		return page{Notice: &notice{"Your session has ended.", ended.reason}}
	}
	slog.WarnContext(ctx, "a session cannot be read or renewed", "error", err)
	return page{Notice: &notice{"Your session cannot be checked just now, so reload in a moment.", outage(r)}}
}

func render(r *web.Request, status int, name string, p page) error {
	p.Tenant = r.Tenant.ID
	p.Profile = r.Profile.Name
	p.Base = r.Base
	p.BasePath = r.Tenant.BasePath
	p.CanSignIn = canSignIn(r)
	p.IsOperator = isOperator(r)
	p.Fleet = r.Profile.FleetPage
	p.IsBoard = p.Fleet && name == "home.html" && p.Visitor.Token != ""
	p.Setup = setupFor(r)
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
