package devprovider

import (
	"cmp"
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"golang.org/x/oauth2"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/tenant"
)

// codeAudience keeps a code from being used as a token.
const codeAudience = "authorization-code"

// grant is what an authorization code holds besides its subject.
type grant struct {
	Client    string `json:"client"`
	Nonce     string `json:"nonce"`
	Challenge string `json:"challenge"`
}

var form = template.Must(template.New("form").Parse(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Development sign-in</title>
<link rel="icon" href="{{.BasePath}}/assets/icon.svg">
<link rel="stylesheet" href="{{.BasePath}}/assets/marina.css">
<main class="narrow">
<form method="post" class="card">
<h1>Development sign-in</h1>
<p class="muted">This provider signs in anyone. The name that you choose becomes your user id.</p>
<label>Name <input name="sub" placeholder="captain" maxlength="100" autofocus autocapitalize="none"></label>
{{with .Problem}}<p class="error" role="alert">{{.}}</p>{{end}}
<button class="primary">Sign in</button>
</form>
</main>
</html>
`))

func (p *provider) ask(w http.ResponseWriter, r *http.Request) {
	if t := p.tenant(w, r); t != nil {
		showForm(w, t, http.StatusOK, nil)
	}
}

func showForm(w http.ResponseWriter, t *tenant.Tenant, status int, problem error) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy",
		"default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'")
	w.WriteHeader(status)
	_ = form.Execute(w, struct {
		BasePath string
		Problem  error
	}{t.BasePath, problem})
}

// authorize always returns to the tenant's own callback, whatever redirect_uri says.
func (p *provider) authorize(w http.ResponseWriter, r *http.Request) {
	t := p.tenant(w, r)
	if t == nil {
		return
	}
	asked, sub := r.URL.Query(), cmp.Or(strings.TrimSpace(r.PostFormValue("sub")), "captain")
	err := checkSub(sub)
	var code string
	if err == nil {
		code, err = jwt.Signed(p.signer).Claims(claims(codeAudience, sub, time.Minute)).
			Claims(grant{auth.DevAudience(t.ID), asked.Get("nonce"), asked.Get("code_challenge")}).Serialize()
	}
	if err != nil {
		showForm(w, t, http.StatusBadRequest, err)
		return
	}
	answer := url.Values{"code": {code}, "state": {asked.Get("state")}}
	http.Redirect(w, r, t.BasePath+"/callback?"+answer.Encode(), http.StatusSeeOther)
}

func (p *provider) exchange(w http.ResponseWriter, r *http.Request) {
	var (
		standard jwt.Claims
		g        grant
		token    string
	)
	code, err := jwt.ParseSigned(r.PostFormValue("code"), []jose.SignatureAlgorithm{jose.EdDSA})
	if err == nil {
		err = code.Claims(p.public, &standard, &g)
	}
	if err = cmp.Or(err, standard.ValidateWithLeeway(jwt.Expected{AnyAudience: jwt.Audience{codeAudience}}, 0)); err == nil {
		token, err = p.token(g.Client, standard.Subject, g.Nonce, defaultLife)
	}
	if err != nil || g.Challenge != oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) {
		writeJSON(w, http.StatusBadRequest, struct {
			Error string `json:"error"`
		}{"invalid_grant"})
		return
	}
	writeJSON(w, http.StatusOK, struct {
		Access string `json:"access_token"`
		ID     string `json:"id_token"`
		Type   string `json:"token_type"`
	}{token, token, "Bearer"})
}
