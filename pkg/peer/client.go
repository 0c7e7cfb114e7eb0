// Package peer makes and serves the calls between services: JSON over HTTP,
// with a shared credential, the tenant, the trace and a deadline.
package peer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/cenkalti/backoff/v7"
	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/retry"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	tenantHeader     = "Marina-Tenant"
	timeoutHeader    = "Marina-Timeout-Ms"
	requestHeader    = "X-Request-Id"
	actorHeader      = "Marina-Actor"
	generationHeader = "Marina-Generation"

	// statusRefused carries a coded error. Any other failure is an unknown outcome.
	statusRefused = http.StatusConflict

	tries = 3
	pause = 25 * time.Millisecond
)

// Client reaches the internal ports of the other services.
type Client struct {
	// URLs has the address of each service that is deployed.
	URLs       map[string]string
	Credential string
	Transport  http.RoundTripper
	// Timeout bounds a call, with its retries.
	Timeout time.Duration
}

// NewTransport returns a transport that keeps connections alive and uses no proxy.
func NewTransport() *http.Transport {
	return &http.Transport{
		// A dial outlasts this only if the replica is gone, and a retry finds another.
		DialContext:         (&net.Dialer{Timeout: time.Second}).DialContext,
		MaxIdleConnsPerHost: 128,
		IdleConnTimeout:     30 * time.Second,
		DisableCompression:  true,
	}
}

// Call is an operation that one service offers to the others. It must be safe
// to deliver twice, and to deliver late.
type Call[In, Out any] struct {
	Service string
	Name    string
}

// None is the result of a call that has none.
type None struct{}

func (c Call[In, Out]) path() string { return "/internal/" + c.Name }

// Do makes the call for the tenant in ctx. The peer's coded errors come back as they were.
func (c Call[In, Out]) Do(ctx context.Context, client *Client, in In) (out Out, err error) {
	ctx, cancel := context.WithTimeout(ctx, client.Timeout)
	defer cancel()
	s := scope.From(ctx)
	header := http.Header{
		"Authorization": {"Bearer " + client.Credential},
		"Content-Type":  {"application/json"},
		tenantHeader:    {s.Tenant},
		requestHeader:   {s.Request},
	}
	if s.Actor != "" {
		header.Set(actorHeader, url.QueryEscape(s.Actor))
	}
	if s.Generation != 0 {
		header.Set(generationHeader, strconv.FormatInt(s.Generation, 10))
	}
	ctx, span := telemetry.StartPeer(ctx, c.Service, c.Name, header)
	defer func() { span.End(ctx, err) }()

	body, err := json.Marshal(in)
	if err == nil {
		body, err = client.post(ctx, client.URLs[c.Service]+c.path(), header, body)
	}
	if err == nil {
		err = json.Unmarshal(body, &out)
	}
	if fault.Unknown(err) {
		err = fmt.Errorf("calling %s %s: %w", c.Service, c.Name, err)
	}
	return out, err
}

// post tries again when the connection fails, as it does when a replica is replaced.
func (c *Client) post(ctx context.Context, url string, header http.Header, body []byte) ([]byte, error) {
	return retry.Do(ctx, func() ([]byte, error) {
		status, reply, err := c.send(ctx, url, header, body)
		if err != nil {
			header = header.Clone() // the transport may still be reading the first
			return nil, err
		}
		return reply, backoff.Permanent(refusal(status, reply))
	}, retry.Doubling(pause, 2*pause), backoff.WithMaxTries(tries))
}

func (c *Client) send(ctx context.Context, url string, header http.Header, body []byte) (int, []byte, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	deadline, _ := ctx.Deadline()
	header.Set(timeoutHeader, strconv.FormatInt(time.Until(deadline).Milliseconds(), 10))
	req.Header = header
	res, err := c.Transport.RoundTrip(req)
	if err != nil {
		return 0, nil, err
	}
	defer res.Body.Close()
	reply, err := io.ReadAll(res.Body)
	return res.StatusCode, reply, err
}

func refusal(status int, reply []byte) error {
	var coded fault.Error
	switch {
	case status == http.StatusOK:
		return nil
	case status == statusRefused && json.Unmarshal(reply, &coded) == nil && coded.Code != "":
		return &coded
	case status == http.StatusUnauthorized:
		return errors.New("the internal credential was refused")
	}
	return fmt.Errorf("the answer was %d %s", status, http.StatusText(status))
}
