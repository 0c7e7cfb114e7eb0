package events

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"syscall"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/profile"
)

const deliveryTimeout = 15 * time.Second

// refusal is why a receiver did not take an event. It has nothing of the URL or of the answer's body.
type refusal struct {
	message string
	// gone says that the receiver wants no more.
	gone       bool
	retryAfter time.Duration
}

func (r refusal) Error() string { return r.message }

// newClient returns a client that uses no proxy, follows no redirect, and connects only to
// addresses that are public or allowed. It checks each after the name has been resolved.
func newClient(allowed []netip.Prefix) *http.Client {
	dialer := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error { return checkAddress(address, allowed) }}
	return &http.Client{
		Timeout:       deliveryTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext: dialer.DialContext, TLSHandshakeTimeout: deliveryTimeout, DisableCompression: true,
			MaxIdleConns: 256, IdleConnTimeout: 30 * time.Second, MaxResponseHeaderBytes: 32 << 10,
		},
	}
}

// send delivers an event as the Standard Webhooks specification says.
func (s *server) send(ctx context.Context, hook *webhook, e api.Event) error {
	req, err := signedRequest(ctx, hook, e)
	if err != nil {
		return refusal{message: "its url or its secret cannot be used"}
	}
	res, err := s.client.Do(req)
	if err != nil {
		return refusal{message: describe(err)}
	}
	defer res.Body.Close()
	_, _ = io.CopyN(io.Discard, res.Body, 4<<10) // so that the connection can be used again
	if res.StatusCode/100 == 2 {
		return nil
	}
	r := refusal{message: fmt.Sprintf("the answer was %d", res.StatusCode), gone: res.StatusCode == http.StatusGone}
	if res.StatusCode/100 == 3 {
		r.message += ", and redirects are not followed"
	}
	r.retryAfter = retryAfter(res.Header)
	return r
}

// retryAfter reads seconds or a date. A date counts from the answer's own, since the receiver's clock may be off.
func retryAfter(answer http.Header) time.Duration {
	asked := answer.Get("Retry-After")
	if seconds, err := strconv.ParseUint(asked, 10, 31); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(asked)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(answer.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return max(until.Sub(now), 0)
}

func signedRequest(ctx context.Context, hook *webhook, e api.Event) (*http.Request, error) {
	id, body := profile.EventJSON(e)
	now := time.Now()
	var signatures []string
	for _, secret := range hook.secrets() {
		signer, err := standardwebhooks.NewWebhook(secret)
		if err != nil {
			return nil, err
		}
		signature, err := signer.Sign(id, now, body)
		if err != nil {
			return nil, err
		}
		signatures = append(signatures, signature)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, hook.URL, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	for name, value := range hook.headers() {
		req.Header.Set(name, value)
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Agent", "marina")
	req.Header.Set(standardwebhooks.HeaderWebhookID, id)
	req.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	req.Header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	// This lets the client send again on a connection that the receiver had closed. No header is sent for it.
	req.Header["Idempotency-Key"] = nil
	return req, nil
}

// describe says why there was no answer, without the addresses of Marina's own network.
func describe(err error) string {
	failed, _ := errors.AsType[*url.Error](err)
	_, noName := errors.AsType[*net.DNSError](err)
	certificate, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, errNotPublic):
		return errNotPublic.Error()
	case noName:
		return "its host name cannot be resolved"
	case untrusted:
		return fmt.Sprintf("its certificate is not accepted: %.200s", certificate.Err)
	case failed != nil && failed.Timeout():
		return "there was no answer within " + deliveryTimeout.String()
	case errors.Is(err, syscall.ECONNREFUSED):
		return "the connection was refused"
	}
	return "the connection failed, or the answer was not HTTP"
}
