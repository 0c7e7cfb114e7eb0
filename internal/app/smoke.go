package app

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/internal/sample"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Smoke tries a running installation, as "helm test" does.
type Smoke struct {
	URL      string            `default:"http://localhost:8080" help:"Address of the ingress or of marina dev, with any path."`
	Services map[string]string `mapsep:"," placeholder:"NAME=URL,..." help:"Public address of each service, to use instead."`
	Config   string            `placeholder:"FILE" help:"Tenants file of the installation."`
	Profile  string            `default:"unified" placeholder:"NAME" help:"API of the tenants that name none."`
	Token    string            `help:"Token for the first tenant, or else the operator. By default, a development token."`
}

// Run creates, assigns and deletes.
func (s Smoke) Run(ctx context.Context) error {
	usual, err := profile.Named(s.Profile)
	if err != nil {
		return err
	}
	tenants, err := tenant.Open(s.Config, tenant.Rules{Profile: usual})
	if err != nil {
		return err
	}
	candidates := tenants.All()
	if len(candidates) == 0 {
		candidates = []*tenant.Tenant{tenants.Operator().Tenant}
	}
	c := &sample.Client{Tenant: candidates[0], Token: strings.TrimSpace(s.Token), Address: func(path string) string {
		if under(path, devprovider.Prefix) {
			return cmp.Or(s.Services["dev-provider"], s.URL)
		}
		return cmp.Or(s.Services[ServiceFor(path)], s.URL)
	}}
	if c.Token != "" {
		c.Sub, err = subOf(c.Token)
	} else if i := slices.IndexFunc(candidates, func(t *tenant.Tenant) bool { return t.OIDC == nil }); i >= 0 {
		c.Tenant = candidates[i]
		err = c.SignIn(ctx, "smoke-test")
	} else {
		err = errors.New("every tenant has its own provider, so pass a token with --token, or in the chart test.tokenSecret")
	}
	if err != nil {
		return err
	}
	report := func(step string) { fmt.Printf("%s: %s\n", c.Tenant.ID, step) }
	if c.Tenant.ID == tenant.OperatorID {
		return c.SmokeOperator(ctx, report)
	}
	return c.Smoke(ctx, report)
}

// subOf reads a token that the server is about to verify.
func subOf(token string) (string, error) {
	var claims struct {
		Sub string `json:"sub"`
	}
	parts := append(strings.Split(token, "."), "")
	payload, err := base64.RawURLEncoding.DecodeString(parts[1])
	if err != nil || json.Unmarshal(payload, &claims) != nil {
		return "", errors.New("--token is not a JWT")
	}
	return claims.Sub, nil
}
