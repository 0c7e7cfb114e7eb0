package profile

import (
	"time"

	"github.com/marina-freight/marina/pkg/api"
)

// This file is the vocabulary for tracking links.

var (
	links = Resource[struct{}, string]{view: view[string]{showText("url", func(url string) string { return url })}}

	trackings = Resource[struct{}, api.Tracking]{view: view[api.Tracking]{
		showText("item", func(t api.Tracking) string { return t.Item }),
		sparse(showText, "reference", func(t api.Tracking) string { return t.Reference }),
		sparse(showText, "origin", func(t api.Tracking) string { return t.Origin }),
		sparse(showText, "destination", func(t api.Tracking) string { return t.Destination }),
		showOneOf("status", statuses, func(t api.Tracking) string { return string(t.Status) }),
		sparse(showText, "boat_name", func(t api.Tracking) string { return t.BoatName }),
		sparse(showTime, "eta", func(t api.Tracking) time.Time { return t.ETA }),
		sparse(showTime, "boarded_at", func(t api.Tracking) time.Time { return t.BoardedAt }),
		sparse(showTime, "delivered_at", func(t api.Tracking) time.Time { return t.DeliveredAt }),
	}}
)
