package events

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	mathrand "math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/marina-freight/marina/internal/pkg/hookheaders"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	mostWebhooks = 20
	// behindTag is on a webhook that has events to be sent, unless an admin has paused it.
	behindTag = "behind"

	firstWait   = time.Second
	longestWait = time.Hour
	giveUpAfter = 3 * 24 * time.Hour
	// formerSecretLasts is how long deliveries are also signed with the secret that was rotated out.
	formerSecretLasts = 24 * time.Hour
	mostFormerSecrets = 5
)

// webhook is the stored document.
type webhook struct {
	store.Meta `json:"-"`

	URL string `json:"url"`
	// Types is empty for all.
	Types  []api.EventType `json:"types,omitempty"`
	Paused bool            `json:"paused,omitzero"`

	// Headers are the admin's. Their values are never shown.
	Headers map[string]string `json:"headers,omitempty"`
	// HeadersFor is the server that they were given for. Release 0.2.0 keeps them when it changes the URL.
	HeadersFor string `json:"headers_for,omitempty"`

	Secret string `json:"secret"`
	// Former has the last secrets that were rotated out. The receiver may not have got the one after its own.
	Former []formerSecret `json:"former_secrets,omitempty"`

	// Sent is how far it has come, and Known the number of the last event that it has been told of.
	Sent  position `json:"sent"`
	Known int64    `json:"known"`

	LastFailure failure `json:"last_failure,omitzero"`
	Retry       retry   `json:"retry,omitzero"`
	Lease       lease   `json:"lease,omitzero"`
}

type formerSecret struct {
	Secret string    `json:"secret"`
	Until  time.Time `json:"until"`
}

type failure struct {
	At      time.Time `json:"at"`
	Message string    `json:"message"`
}

// retry is the state of a webhook whose last delivery failed.
type retry struct {
	Since time.Time `json:"since"`
	Next  time.Time `json:"next"`
}

// lease keeps other replicas from delivering, so that events arrive in order.
type lease struct {
	Holder store.ID  `json:"holder"`
	Until  time.Time `json:"until"`
}

func (w *webhook) Index() store.Index {
	failing := w.Retry != retry{}
	if w.behind() && (!w.Paused || failing) {
		return store.Index{Tags: []string{behindTag}}
	}
	return store.Index{}
}

func (w *webhook) behind() bool { return w.Sent.number() < w.Known }

// due reports whether a worker may deliver to it now.
func (w *webhook) due(worker store.ID) bool {
	// A time that no right clock could have set is not waited for.
	awaited := func(t time.Time, longest time.Duration) bool { return time.Until(t) > 0 && time.Until(t) <= 2*longest }
	leased := w.Lease.Holder != worker && awaited(w.Lease.Until, leaseLasts)
	return w.behind() && !w.Paused && !leased && !awaited(w.Retry.Next, longestWait)
}

func (w *webhook) view(format int) api.Webhook {
	shown := api.Webhook{
		ID: w.ID, URL: w.URL, Types: w.Types, Paused: w.Paused, Created: time.UnixMicro(w.Created).UTC(),
		Behind: max(w.Known-w.Sent.number(), 0), LastFailure: w.LastFailure.Message, LastFailedAt: w.LastFailure.At,
		HeaderNames: slices.Sorted(maps.Keys(w.headers())),
	}
	if len(w.Types) == 0 {
		shown.Types = lists.Where(api.EventTypes(), func(kind api.EventType) bool { return kind.Format() <= format })
	}
	return shown
}

// apply makes an admin's change. Any change has a failing webhook tried again at once.
func (w *webhook) apply(in api.WebhookInput) {
	api.Set(&w.URL, in.URL)
	api.Set(&w.Types, in.Types)
	api.Set(&w.Paused, in.Paused)
	if in.Headers != nil {
		w.setHeaders(*in.Headers)
	}
	w.Retry = retry{}
	if rotates(in) {
		w.Former = append(w.Former, formerSecret{w.Secret, time.Now().UTC().Add(formerSecretLasts)})
		w.Former = w.Former[max(len(w.Former)-mostFormerSecrets, 0):]
		w.Secret = newSecret()
	}
}

func (w *webhook) setHeaders(headers map[string]string) {
	w.Headers = headers
	w.HeadersFor = ""
	if len(headers) > 0 {
		w.HeadersFor = serverOf(w.URL)
	}
}

// headers returns those that may be sent to the present URL.
func (w *webhook) headers() map[string]string {
	if w.HeadersFor != serverOf(w.URL) {
		return nil
	}
	return w.Headers
}

// checkMove refuses a change that would leave the headers behind, as they go to no other server.
func (w *webhook) checkMove(in api.WebhookInput) error {
	if len(w.headers()) > 0 && in.Headers == nil && in.URL != nil && serverOf(*in.URL) != serverOf(w.URL) {
		return fault.InvalidAttribute.At("headers", "must be given again, or as {}, when the url moves to another server")
	}
	return nil
}

func serverOf(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	return u.Scheme + "://" + strings.ToLower(u.Host)
}

func rotates(in api.WebhookInput) bool { return in.RotateSecret != nil && *in.RotateSecret }

func newSecret() string {
	key := make([]byte, 32)
	rand.Read(key)
	return "whsec_" + base64.StdEncoding.EncodeToString(key)
}

func (w *webhook) secrets() []string {
	secrets := []string{w.Secret}
	for _, former := range w.Former {
		if time.Now().Before(former.Until) {
			secrets = append(secrets, former.Secret)
		}
	}
	return secrets
}

// fail notes a delivery that has failed. The next waits for as long as the webhook has been
// failing, and up to a quarter more, so that the webhooks of one receiver do not all return together.
func (w *webhook) fail(r refusal) {
	now := time.Now().UTC()
	if w.Retry.Since.IsZero() {
		w.Retry.Since = now
	}
	failingFor := now.Sub(w.Retry.Since)
	wait := min(max(failingFor, firstWait, r.retryAfter), longestWait)
	w.Retry.Next = now.Add(wait + mathrand.N(wait/4))
	w.LastFailure = failure{At: now, Message: r.message}
	w.Paused = w.Paused || r.gone || failingFor >= giveUpAfter
}

// Validate checks a webhook that is imported.
func (w *webhook) Validate() error {
	_, err := standardwebhooks.NewWebhook(w.Secret)
	if err != nil || w.Secret == "" || w.URL == "" || w.Sent.Batch < start.Batch || w.Sent.Count < 0 {
		return errors.New("a webhook needs a url, a secret and a place in the log")
	}
	if err := hookheaders.Check(w.Headers); err != nil {
		return fmt.Errorf("a webhook's headers %w", err)
	}
	return nil
}
