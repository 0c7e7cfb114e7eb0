package outbox

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// ShowHistory answers with the events of a load or a boat, unless mayRead refuses. Those of one
// that has been deleted are shown if showsDeleted says so.
func (o *Outbox[T]) ShowHistory(
	ctx context.Context, r serve.Event, of api.HistoryQuery, mayRead func(context.Context) error, showsDeleted bool,
) error {
	if !o.on() {
		return fault.RouteNotFound.Withf("this installation keeps no history")
	}
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Event], error) {
		refusal := mayRead(ctx)
		missing := errors.Is(refusal, fault.LoadNotFound) || errors.Is(refusal, fault.BoatNotFound)
		if refusal != nil && (!missing || !showsDeleted) {
			return store.Page[api.Event]{}, refusal
		}
		of.Page = q
		page, err := api.ReadHistory.Do(ctx, o.peers, of)
		if err == nil && len(page.Items) == 0 {
			return page, refusal
		}
		if r.Caller.Sub == "" {
			for i := range page.Items {
				page.Items[i].Actor = ""
				if of.Load == 0 {
					page.Items[i].Reference = "" // The load may have been deleted.
				}
			}
		}
		return page, err
	})
}
