package auth

import (
	"context"
	"errors"
	"log/slog"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Grant is what a provider gives when someone signs in, or renews a session.
type Grant struct {
	// IDToken may be empty in a renewal, and AccessToken need not be a JWT.
	IDToken, AccessToken string
}

// Choose returns the token of a grant to call the API with, and who it is for. That is the ID token,
// unless the access token gives more: providers differ in which of the two has roles and other claims.
// The identity's Nonce is the ID token's.
func (v *Verifier) Choose(ctx context.Context, t *tenant.Tenant, g Grant) (chosen string, who Identity, err error) {
	if g.IDToken == "" {
		who, err = v.Identify(ctx, t, g.AccessToken)
		who.Nonce = ""
		return g.AccessToken, who, err
	}
	idToken, err := v.verify(ctx, t, g.IDToken)
	if err != nil {
		return "", Identity{}, err
	}
	who, err = v.identify(ctx, t, g.IDToken)
	if fault.Unknown(err) {
		return g.IDToken, who, err
	}
	person, lacksClaim := idToken.identity(t).Person, who.Sub == ""
	other, unfit := v.identify(ctx, t, g.AccessToken)
	_, refused := errors.AsType[*Refusal](unfit)
	switch {
	case unfit == nil && other.Sub != person.Sub:
		slog.WarnContext(ctx, "the ID token and the access token name different people, so the access token and its role "+
			"are not used; oidc.subject_claim can name a claim that they share",
			"id_token", person.Sub, "access_token", other.Sub)
	case unfit == nil && (lacksClaim || other.Role > who.Role):
		other.Person, other.Nonce = person, idToken.Nonce
		return g.AccessToken, other, nil
	case refused && who.Role == tenant.NoRole && (lacksClaim || t.Roles.Claim != ""):
		slog.InfoContext(ctx, "the ID token gives no role, and the access token cannot be used", "refusal", unfit.Error())
	}
	return g.IDToken, who, err
}
