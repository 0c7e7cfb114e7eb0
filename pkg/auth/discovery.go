package auth

import (
	"context"
	"fmt"
	"net/url"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/marina-freight/marina/internal/pkg/cognito"
)

// location is a provider's name, which browsers can reach, and its address from where Marina runs.
type location struct{ issuer, address string }

// links are a provider's addresses, each as whoever uses it can reach it.
type links struct {
	endpoint         oauth2.Endpoint
	keysURL, signOut string
}

func (l location) discover(ctx context.Context) (links, error) {
	if l.address != l.issuer {
		ctx = oidc.InsecureIssuerURLContext(ctx, l.issuer) // The issuer is checked below instead.
	}
	discovered, err := oidc.NewProvider(ctx, l.address)
	if err != nil {
		return links{}, err
	}
	var document struct {
		Issuer  string `json:"issuer"`
		Keys    string `json:"jwks_uri"`
		SignOut string `json:"end_session_endpoint"`
	}
	if err := discovered.Claims(&document); err != nil {
		return links{}, err
	}
	found := links{endpoint: discovered.Endpoint(), keysURL: document.Keys, signOut: document.SignOut}
	if found.signOut == "" && cognito.IsIssuer(l.issuer) {
		found.signOut = cognito.SignOutURL(found.endpoint.AuthURL)
	}
	if l.address == l.issuer || l.issuer == DevIssuer {
		return found, nil
	}
	// Asked from inside, a provider gives its public addresses, its inner ones, or some of each.
	if document.Issuer != l.issuer && strings.TrimSuffix(document.Issuer, "/") != l.address {
		return links{}, fmt.Errorf("it calls itself %q, and the tenant's issuer is %q", document.Issuer, l.issuer)
	}
	found.keysURL = rebase(found.keysURL, l.issuer, l.address)
	found.endpoint.TokenURL = rebase(found.endpoint.TokenURL, l.issuer, l.address)
	found.endpoint.AuthURL = rebase(found.endpoint.AuthURL, l.address, l.issuer)
	found.signOut = rebase(found.signOut, l.address, l.issuer)
	return found, nil
}

// rebase moves a link that is below one address, or else on its host, to another.
func rebase(link, from, to string) string {
	from, to = strings.TrimSuffix(from, "/"), strings.TrimSuffix(to, "/")
	if rest, below := strings.CutPrefix(link, from+"/"); below {
		return to + "/" + rest
	}
	if rest, onHost := strings.CutPrefix(link, origin(from)+"/"); onHost {
		return origin(to) + "/" + rest
	}
	return link
}

func origin(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	return u.Scheme + "://" + u.Host
}
