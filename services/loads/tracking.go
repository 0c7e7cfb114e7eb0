package loads

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"
	"time"

	"github.com/marina-freight/marina/internal/pkg/page"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// tokenBytes gives 128 random bits.
const tokenBytes = 16

// trackingTag is a digest, so that no token is in a query to the store, nor in the store's logs of those.
func trackingTag(token string) string { return store.Term("=tracking:" + digestOf(token)) }

// newToken is in hex, since mail programs cut a link short at some other signs.
func newToken() string {
	token := make([]byte, tokenBytes)
	_, _ = rand.Read(token) // It never fails.
	return hex.EncodeToString(token)
}

func isToken(text string) bool {
	token, err := hex.DecodeString(text)
	return err == nil && len(token) == tokenBytes
}

func (s *server) shareLoad(ctx context.Context, r serve.Link) error {
	var token string
	share := func(l *load) error {
		if l.Tracking == "" {
			l.Tracking = newToken()
		}
		token = l.Tracking
		return nil
	}
	if _, err := s.edit(ctx, change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: always, apply: share}); err != nil {
		return err
	}
	r.Header().Set("Cache-Control", "no-store")
	return r.Report(r.Base + routes.TrackingPath + token)
}

func (s *server) revokeLink(ctx context.Context, r serve.Bare) error {
	revoke := func(l *load) error {
		l.Tracking = ""
		return nil
	}
	_, err := s.edit(ctx, change{id: r.ID("load_id"), actor: r.BoatActor(), precondition: always, apply: revoke})
	return err
}

// trackingView has no Load if the link is wrong.
type trackingView struct {
	Load *api.Tracking
	Zone *time.Location
}

var trackingPage = page.New[trackingView]("tracking")

func (s *server) track(ctx context.Context, r serve.Tracking) error {
	r.Header().Set("Cache-Control", "no-store")
	r.Header().Set("Referrer-Policy", "no-referrer")
	r.Header().Set("X-Robots-Tag", "noindex")
	found, err := s.findTracked(ctx, r.Param("token"))
	switch {
	case r.WantsHTML() && errors.Is(err, fault.LinkNotFound):
		return sendTrackingPage(r, http.StatusNotFound, nil)
	case err != nil:
		return err
	case r.WantsHTML():
		return sendTrackingPage(r, http.StatusOK, &found)
	}
	return r.Report(found)
}

func sendTrackingPage(r serve.Tracking, status int, found *api.Tracking) error {
	var body bytes.Buffer
	if err := trackingPage.Write(&body, trackingView{found, r.Tenant.TimeZone}); err != nil {
		return err
	}
	trackingPage.Protect(r.Header())
	r.Send(status, page.MediaType, body.Bytes())
	return nil
}

func (s *server) findTracked(ctx context.Context, token string) (api.Tracking, error) {
	if !isToken(token) {
		return api.Tracking{}, fault.LinkNotFound
	}
	found, err := s.loads.Find(ctx, store.Query{Tag: trackingTag(token), Limit: 1})
	if err != nil {
		return api.Tracking{}, err
	}
	if len(found) == 0 || found[0].Tracking != token {
		return api.Tracking{}, fault.LinkNotFound
	}
	l := found[0]
	boats, err := s.carriers(ctx, l)
	if err != nil {
		return api.Tracking{}, err
	}
	return l.tracking(l.view(ctx, boats[l.Carrier])), nil
}

func (l *load) tracking(shown api.Load) api.Tracking {
	t := api.Tracking{
		Item: shown.Item, Reference: shown.Reference, Origin: shown.Origin, Destination: shown.Destination,
		Status: shown.Status, BoatName: shown.CarrierName, ETA: shown.ETA, DeliveredAt: shown.Delivery.At,
	}
	boat := shown.Carrier
	if shown.Status == api.Delivered {
		boat, t.BoatName = shown.Delivery.Boat, shown.Delivery.BoatName
	}
	if boat == l.Boarding.Boat {
		t.BoardedAt = l.Boarding.At
	}
	return t
}
