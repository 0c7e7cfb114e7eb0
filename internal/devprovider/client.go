package devprovider

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Token asks the provider at an address for a token of that address's tenant.
func Token(ctx context.Context, address, sub, role string, life time.Duration) (string, error) {
	form := url.Values{"sub": {sub}, "role": {role}, "ttl": {life.String()}}
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	mint := strings.TrimRight(address, "/") + Prefix + "/mint"
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, mint, strings.NewReader(form.Encode()))
	if err != nil {
		return "", err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	client := http.Client{Timeout: 10 * time.Second, Transport: &http.Transport{DialContext: Dial, DisableKeepAlives: true}}
	res, err := client.Do(req)
	if err != nil {
		return "", fmt.Errorf("%w; is marina dev running?", err)
	}
	defer res.Body.Close()
	reply, err := io.ReadAll(io.LimitReader(res.Body, 16<<10))
	if err == nil && res.StatusCode != http.StatusOK {
		line, _, _ := strings.Cut(string(reply), "\n")
		err = fmt.Errorf("%s gave no development token (%s): %.200s", address, res.Status, line)
	}
	return string(reply), err
}

// Dial connects as net.Dial does, but takes every name under localhost for
// loopback (RFC 6761), as browsers and curl do and not every resolver does.
func Dial(ctx context.Context, network, address string) (net.Conn, error) {
	if host, port, err := net.SplitHostPort(address); err == nil && strings.HasSuffix(strings.ToLower(host), ".localhost") {
		address = net.JoinHostPort("localhost", port)
	}
	return new(net.Dialer).DialContext(ctx, network, address)
}
