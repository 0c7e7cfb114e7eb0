package devprovider

import (
	"cmp"
	"errors"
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
	ui "github.com/marina-freight/marina/web"
)

// These audiences keep a code or a refresh token from being used as anything else.
const (
	codeAudience    = "authorization-code"
	refreshAudience = "refresh-token"
	refreshLife     = 24 * time.Hour
)

// grant is what an authorization code or a refresh token holds besides its subject.
type grant struct {
	Client    string `json:"client"`
	Role      string `json:"role,omitempty"`
	Nonce     string `json:"nonce"`
	Challenge string `json:"challenge"`
}

var form = template.Must(template.ParseFS(ui.Files, "templates/devsignin.html"))

func (p *provider) ask(w http.ResponseWriter, r *http.Request) {
	if t := p.tenant(w, r); t != nil {
		p.showForm(w, t, http.StatusOK, nil)
	}
}

func (p *provider) showForm(w http.ResponseWriter, t *tenant.Tenant, status int, problem error) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy",
		"default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'")
	w.WriteHeader(status)
	_ = form.Execute(w, struct {
		*tenant.Tenant
		Problem     error
		OffersAdmin bool
	}{t, problem, p.offersAdmin})
}

// authorize always returns to the tenant's own callback, whatever redirect_uri says.
func (p *provider) authorize(w http.ResponseWriter, r *http.Request) {
	t := p.tenant(w, r)
	if t == nil {
		return
	}
	asked, sub := r.URL.Query(), cmp.Or(strings.TrimSpace(r.PostFormValue("sub")), "captain")
	g := grant{
		Client: auth.DevAudience(t.ID), Role: r.PostFormValue("role"),
		Nonce: asked.Get("nonce"), Challenge: asked.Get("code_challenge"),
	}
	code, err := p.signGrant(codeAudience, sub, g, time.Minute)
	if err != nil {
		p.showForm(w, t, http.StatusBadRequest, err)
		return
	}
	answer := url.Values{"code": {code}, "state": {asked.Get("state")}}
	http.Redirect(w, r, t.BasePath+"/callback?"+answer.Encode(), http.StatusSeeOther)
}

func (p *provider) signGrant(audience, sub string, g grant, life time.Duration) (string, error) {
	if err := checkPerson(sub, g.Role); err != nil {
		return "", err
	}
	return jwt.Signed(p.signer).Claims(claims(audience, sub, life)).Claims(g).Serialize()
}

func (p *provider) readGrant(audience, signed string) (sub string, g grant, err error) {
	parsed, err := jwt.ParseSigned(signed, []jose.SignatureAlgorithm{jose.EdDSA})
	if err != nil {
		return "", g, err
	}
	var standard jwt.Claims
	if err := parsed.Claims(p.public, &standard, &g); err != nil {
		return "", g, err
	}
	return standard.Subject, g, standard.ValidateWithLeeway(jwt.Expected{AnyAudience: jwt.Audience{audience}}, 0)
}

// tokenAnswer is the answer of the token endpoint.
type tokenAnswer struct {
	Access  string `json:"access_token,omitempty"`
	ID      string `json:"id_token,omitempty"`
	Refresh string `json:"refresh_token,omitempty"`
	Type    string `json:"token_type,omitempty"`
	Error   string `json:"error,omitempty"`
}

func (p *provider) exchange(w http.ResponseWriter, r *http.Request) {
	answer, err := p.redeem(r)
	if err != nil {
		writeJSON(w, http.StatusBadRequest, tokenAnswer{Error: "invalid_grant"})
		return
	}
	writeJSON(w, http.StatusOK, answer)
}

// redeem gives tokens for a code or a refresh token.
func (p *provider) redeem(r *http.Request) (tokenAnswer, error) {
	audience, signed := codeAudience, r.PostFormValue("code")
	if r.PostFormValue("grant_type") == "refresh_token" {
		audience, signed = refreshAudience, r.PostFormValue("refresh_token")
	}
	sub, g, err := p.readGrant(audience, signed)
	if err != nil {
		return tokenAnswer{}, err
	}
	if audience == codeAudience && g.Challenge != oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) {
		return tokenAnswer{}, errors.New("the verifier does not fit the challenge")
	}
	token, err := p.token(sub, g, defaultLife)
	if err != nil {
		return tokenAnswer{}, err
	}
	refresh, err := p.signGrant(refreshAudience, sub, grant{Client: g.Client, Role: g.Role}, refreshLife)
	return tokenAnswer{Access: token, ID: token, Refresh: refresh, Type: "Bearer"}, err
}
