package profile

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/pkg/hookheaders"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/store"
)

// This file is the vocabulary for events and webhooks.

const longestURL = 2000

var (
	historyPages = &pages{key: "events", size: 100, cursor: true}
	feedPages    = &pages{size: 100, most: 1000, endless: true}

	eventTypes = lists.Map(api.EventTypes(), func(kind api.EventType) string { return string(kind) })

	eventView = view[api.Event]{
		showText("id", func(e api.Event) string { return encodeCursor(e.Cursor) }),
		showOneOf("type", eventTypes, func(e api.Event) string { return string(e.Type) }),
		showTime("timestamp", func(e api.Event) time.Time { return time.UnixMicro(e.Time).UTC() }),
		showObject("data",
			sparse(showID, "load", func(e api.Event) store.ID { return e.Load }),
			sparse(showText, "reference", func(e api.Event) string { return e.Reference }),
			sparse(showID, "boat", func(e api.Event) store.ID { return e.Boat }),
			sparse(showText, "actor", func(e api.Event) string { return e.Actor }),
			sparse(showValues, "old", func(e api.Event) string { return e.Old }),
			sparse(showValues, "new", func(e api.Event) string { return e.New })),
	}

	setWebhookURL     = field(func(in *api.WebhookInput) **string { return &in.URL })
	setWebhookTypes   = field(func(in *api.WebhookInput) **[]api.EventType { return &in.Types })
	setWebhookHeaders = field(func(in *api.WebhookInput) **map[string]string { return &in.Headers })
	setWebhookPaused  = field(func(in *api.WebhookInput) **bool { return &in.Paused })
	setWebhookRotates = field(func(in *api.WebhookInput) **bool { return &in.RotateSecret })

	webhookForm = form[api.WebhookInput]{
		closed: true, ignored: []string{"id", "header_names", "behind", "last_failure", "created_at", "self"},
		attributes: []attribute[api.WebhookInput]{
			setWebhookURL("url", receiverURL),
			setWebhookTypes("types", typeList).optional(),
			setWebhookHeaders("headers", ownHeaders).keptUnlessNull().needs(3),
			setWebhookPaused("paused", boolean).keptIfAbsent(),
			setWebhookRotates("rotate_secret", boolean).keptIfAbsent().on(routes.Patches),
		},
	}

	webhookView = view[api.Webhook]{
		showID("id", func(w api.Webhook) store.ID { return w.ID }),
		showText("url", func(w api.Webhook) string { return w.URL }),
		showEach("types", func(w api.Webhook) []api.EventType { return w.Types },
			showOneOf("", eventTypes, func(kind api.EventType) string { return string(kind) })),
		showEach("header_names", func(w api.Webhook) []string { return w.HeaderNames },
			showText("", func(name string) string { return name })),
		sparse(showText, "secret", func(w api.Webhook) string { return w.Secret }),
		showBool("paused", func(w api.Webhook) bool { return w.Paused }),
		showNumber("behind", func(w api.Webhook) int64 { return w.Behind }),
		showObject("last_failure",
			showTime("timestamp", func(w api.Webhook) time.Time { return w.LastFailedAt }),
			showText("message", func(w api.Webhook) string { return w.LastFailure }),
		).unless(func(w api.Webhook) bool { return w.LastFailure == "" }).or("null"),
		showTime("created_at", func(w api.Webhook) time.Time { return w.Created }),
		showSelf("/webhooks/", func(w api.Webhook) store.ID { return w.ID }),
	}
)

// EventJSON returns an event's id, and the event as the feed shows it.
func EventJSON(e api.Event) (id string, shown []byte) {
	w := &writer{}
	eventView.write(w, e)
	return encodeCursor(e.Cursor), w.buf
}

// ParseEventTypes reads the names of types, in any case.
func ParseEventTypes(names []string) (types []api.EventType, err error) {
	for _, name := range names {
		kind := api.EventType(strings.ToLower(strings.TrimSpace(name)))
		if !slices.Contains(eventTypes, string(kind)) {
			return nil, fmt.Errorf("has %.40q, which is not one of %s", name, strings.Join(eventTypes, ", "))
		}
		types = append(types, kind)
	}
	return lists.Distinct(types), nil
}

func showValues[T any](key string, of func(T) string) member[T] {
	described := schema{Type: types{"object"}, Additional: anyOthers}
	return member[T]{key: key, schema: described, write: func(w *writer, v T) { w.raw(of(v)) }}
}

var typeList = rule[[]api.EventType]{
	listOf(oneOf(eventTypes...)),
	func(v jsontext.Value) ([]api.EventType, error) {
		var names []string
		if json.Unmarshal(v, &names) != nil {
			return nil, errors.New("must be a list of event types")
		}
		return ParseEventTypes(names)
	},
}

var ownHeaders = rule[map[string]string]{
	schema{
		Type: types{"object"}, Description: "Sent with each delivery, and never shown. They replace all earlier ones.",
		Additional: jsontext.Value(`{"type":"string"}`),
	},
	func(v jsontext.Value) (headers map[string]string, err error) {
		if v.Kind() != '{' || json.Unmarshal(v, &headers) != nil {
			return nil, errors.New(`must be an object of texts, such as {"Authorization": "Basic …"}`)
		}
		return headers, hookheaders.Check(headers)
	},
}

var receiverURL = rule[string]{
	schema{Type: types{"string"}, Format: "uri", MaxLength: longestURL},
	func(v jsontext.Value) (string, error) {
		s, _ := unquote(v)
		u, err := url.Parse(s)
		switch {
		case err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "":
			return "", errors.New("must be a URL that begins with https:// or http://")
		case len(s) > longestURL || strings.ContainsFunc(s, unicode.IsSpace):
			return "", fmt.Errorf("must be at most %d bytes long, and have no spaces", longestURL)
		case u.User != nil:
			return "", errors.New("must not have a user or a password; a receiver checks the signature")
		}
		if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
			return "", errors.New("must have a port between 1 and 65535, or none")
		}
		return s, nil
	},
}
