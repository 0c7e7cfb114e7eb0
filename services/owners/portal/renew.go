package portal

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"golang.org/x/oauth2"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/web"
)

// renewalTime is how long others leave a renewal to the replica that began it.
const renewalTime = 10 * time.Second

var (
	errEnded    = refusal{reason: "The identity provider no longer renews it, or you signed out."}
	errRenewing = fault.Busy.Withf("another request is renewing the session")
)

// visitor is who a browser's session is for.
type visitor struct {
	auth.Identity
	Token string
	// RenewIn is the seconds after which the page should ask for the next token.
	RenewIn int
}

// getToken gives the page's script a token that is good. The refresh token stays here.
func (s *server) getToken(ctx context.Context, r *web.Request) error {
	v, err := s.visitor(ctx, r)
	if _, ended := errors.AsType[refusal](err); ended {
		return fault.TokenExpired
	}
	if err != nil {
		return err
	}
	answer, err := json.Marshal(struct {
		Sub     string    `json:"sub"`
		Role    string    `json:"role"`
		Token   string    `json:"token"`
		Expiry  time.Time `json:"expiry"`
		RenewIn int       `json:"renew_in"`
	}{v.Sub, v.Role.String(), v.Token, v.Expiry.UTC(), v.RenewIn})
	if err != nil {
		return err
	}
	r.Header().Set("Cache-Control", "no-store")
	r.Send(http.StatusOK, "application/json", answer)
	return nil
}

// visitor returns who is signed in. Its error is a refusal if nobody is any more.
func (s *server) visitor(ctx context.Context, r *web.Request) (visitor, error) {
	t, err := s.currentTokens(ctx, r)
	if err != nil {
		return visitor{}, err
	}
	who, err := s.verifier.Identify(ctx, r.Tenant, t.API)
	if errors.Is(err, fault.TokenExpired) {
		return visitor{}, errEnded
	}
	if err != nil {
		return visitor{}, refuseToken(err)
	}
	renewIn := time.Until(cmp.Or(t.RenewAt, who.Expiry))
	return visitor{Identity: who, Token: t.API, RenewIn: max(int(renewIn.Seconds()), 0) + 1}, nil
}

// firstReleaseTokens reads a cookie of the first release, which is the ID token itself.
func firstReleaseTokens(key secret) (tokens, bool) {
	return tokens{API: string(key), ID: string(key)}, strings.Contains(string(key), ".")
}

// currentTokens returns the tokens of the browser's session, and renews them first if that is due.
func (s *server) currentTokens(ctx context.Context, r *web.Request) (t tokens, err error) {
	key := secret(cookie(r, sessionCookie))
	if key == "" {
		return t, errEnded
	}
	if t, ok := firstReleaseTokens(key); ok {
		return t, nil
	}
	err = saga.Retry(ctx, func(ctx context.Context) (err error) {
		t, err = s.renewIfDue(ctx, r, key)
		return err
	})
	if errors.Is(err, noSession) {
		return t, errEnded
	}
	return t, err
}

func (s *server) renewIfDue(ctx context.Context, r *web.Request, key secret) (tokens, error) {
	stored, t, err := s.sessions.read(ctx, key)
	if err != nil || t.Refresh == "" || time.Now().Before(t.RenewAt) {
		return t, err
	}
	renewed, err := s.renew(ctx, r, key, stored, t)
	if _, refused := errors.AsType[refusal](err); refused {
		slog.InfoContext(ctx, "a session has ended, as it was not renewed", "refusal", err.Error())
		if err := s.sessions.end(ctx, stored.ID); err != nil {
			return t, err
		}
		return t, errEnded
	}
	if fault.Unknown(err) {
		slog.WarnContext(ctx, "a session could not be renewed just now", "error", err)
	}
	// While another replica renews it, or the provider is down, the token in hand serves as long as it lasts.
	if (fault.Unknown(err) || errors.Is(err, errRenewing)) && time.Until(t.Expiry) > time.Second {
		return t, nil
	}
	return renewed, err
}

// renew lets one request at a time use a refresh token, since a provider may take a second use for theft.
func (s *server) renew(ctx context.Context, r *web.Request, key secret, read *session, old tokens) (tokens, error) {
	claimed, err := s.sessions.Amend(ctx, read, func(stored *session) error {
		if !bytes.Equal(stored.Encrypted, read.Encrypted) || time.Since(stored.Renewing).Abs() < renewalTime {
			return errRenewing
		}
		stored.Renewing = time.Now()
		return nil
	})
	if err != nil {
		return tokens{}, err
	}
	kept, failure := s.refresh(ctx, r, old)
	// The old refresh token may be spent, so the new one is stored if that can be done in time.
	keep := func(stored *session) error { return stored.keep(key, kept) }
	_, err = s.sessions.Amend(ctx, claimed, keep)
	for fault.Unknown(err) && background.Sleep(ctx, 20*time.Millisecond) == nil {
		_, err = s.sessions.Amend(ctx, claimed, keep)
	}
	return kept, cmp.Or(failure, err)
}

// refresh asks the provider for the next tokens. Also with an error, it returns those to keep.
func (s *server) refresh(ctx context.Context, r *web.Request, old tokens) (tokens, error) {
	ctx, client, err := s.oauthClient(ctx, r)
	if err != nil {
		return old, err
	}
	sendSecret(client, old.SecretInHeader)
	grant, err := client.TokenSource(ctx, &oauth2.Token{RefreshToken: old.Refresh}).Token()
	err = withoutText(err)
	if answer, ok := errors.AsType[providerError](err); ok && answer.isRefusal() {
		return old, refusal{"The identity provider has ended it.", err}
	}
	if err != nil {
		return old, err
	}
	old.Refresh = grant.RefreshToken
	t, _, err := s.accept(ctx, r, grant)
	switch {
	case errors.As(err, new(refusal)) && grant.Extra("id_token") == nil:
		// This provider renews no token that the API takes, so the one in hand is the last.
		old.Refresh, old.RenewAt, old.Ends = "", old.Expiry, old.Expiry
		return old, nil
	case err != nil:
		return old, err
	case t.Sub != old.Sub:
		return old, refusal{reason: "The renewed token is someone else's."}
	}
	t.ID = cmp.Or(t.ID, old.ID)
	t.SecretInHeader = old.SecretInHeader
	return t, nil
}
