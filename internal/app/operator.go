package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/fault"
)

const callTimeout = 30 * time.Second

// operatorHost has the flags of a command that calls the operator's routes.
type operatorHost struct {
	URL   string `default:"http://localhost:8080" help:"Address of the operator's host."`
	Token string `help:"An operator's token. Other users cannot see it in the variable."`
}

// request is for one tenant, or with no id for the list.
type request struct {
	method, id, query, body string
	onlyIfNew               bool
}

func call[T any](ctx context.Context, to operatorHost, r request, answer *T) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	req, err := to.prepare(ctx, r)
	if err != nil {
		return err
	}
	res, err := commandTransport().RoundTrip(req)
	if err != nil {
		return fmt.Errorf("%s did not answer: %w", to.URL, err)
	}
	defer res.Body.Close()
	body := io.LimitReader(res.Body, 64<<20)
	if res.StatusCode < http.StatusMultipleChoices {
		return json.UnmarshalRead(body, answer)
	}
	var refused refusal
	switch err := json.UnmarshalRead(body, &refused); {
	case err != nil || refused.Text == "":
		return fmt.Errorf("%s answered %s", to.URL, res.Status)
	case res.StatusCode == http.StatusUnauthorized:
		return fmt.Errorf("%w; set MARINA_TOKEN to an operator's token", refused)
	case errors.Is(refused, fault.RouteNotFound), errors.Is(refused, fault.UnknownHost):
		return fmt.Errorf("%s is not the operator's host; name that with --url", to.URL)
	}
	return refused
}

func (o operatorHost) prepare(ctx context.Context, r request) (*http.Request, error) {
	base, err := parseURL(o.URL)
	if err != nil {
		return nil, err
	}
	address := base.JoinPath("tenants", r.id)
	address.RawQuery = r.query
	req, err := http.NewRequestWithContext(ctx, r.method, address.String(), strings.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+strings.TrimSpace(o.Token))
	if r.body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	if r.onlyIfNew {
		req.Header.Set("If-None-Match", "*")
	}
	return req, nil
}

// parseURL reads the flag --url.
func parseURL(given string) (*url.URL, error) {
	base, err := url.Parse(strings.TrimSpace(given))
	if err != nil || (base.Scheme != "http" && base.Scheme != "https") || base.Host == "" {
		return nil, fmt.Errorf("--url: %q is not an address such as https://boats.example.com", given)
	}
	return base, nil
}

// commandTransport follows no redirect, which would take the token along.
func commandTransport() *http.Transport {
	return &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: devprovider.Dial,
		ExpectContinueTimeout: time.Second, DisableKeepAlives: true,
	}
}
