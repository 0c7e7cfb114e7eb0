package events

import (
	"context"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
)

func (s *server) routes() web.Routes {
	all := web.Routes{}
	serve.Add(all, routes.ListEvents, s.listEvents)
	serve.Add(all, routes.CreateWebhook, s.createWebhook)
	serve.Add(all, routes.ListWebhooks, s.listWebhooks)
	serve.Add(all, routes.GetWebhook, s.getWebhook)
	serve.Add(all, routes.PatchWebhook, s.editWebhook)
	serve.Add(all, routes.DeleteWebhook, s.deleteWebhook)
	return all
}

func (s *server) listEvents(ctx context.Context, r serve.Event) error {
	types, err := profile.ParseEventTypes(strings.FieldsFunc(r.Filter("type"), func(c rune) bool { return c == ',' }))
	if err != nil {
		return fault.InvalidParameter.At("type", err.Error())
	}
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Event], error) {
		return s.readFeed(ctx, ofTypes(types), q)
	})
}

func (s *server) createWebhook(ctx context.Context, r serve.Webhook) error {
	in, conditions, err := r.DecodeNew()
	if err != nil {
		return err
	}
	if err := s.checkTypes(in); err != nil {
		return err
	}
	conditions.Quota = mostWebhooks
	head, err := s.head(ctx)
	if err != nil {
		return err
	}
	hook, fresh, err := s.webhooks.Create(ctx, conditions, func() (*webhook, error) {
		w := &webhook{Secret: newSecret(), Sent: head.end(), Known: head.end().number()}
		w.apply(in)
		return w, nil
	})
	if err != nil {
		return err
	}
	// Whoever has added a batch meanwhile has not seen the webhook.
	head, err = s.head(ctx)
	if err != nil {
		return err
	}
	if err := s.wakeWebhooks(ctx, head); err != nil {
		return err
	}
	return s.show(r, hook, fresh)
}

// checkTypes refuses those that need an upgrade to be finished.
func (s *server) checkTypes(in api.WebhookInput) error {
	if in.Types == nil || len(*in.Types) == 0 {
		return nil
	}
	return s.webhooks.Require(slices.Max(lists.Map(*in.Types, api.EventType.Format)))
}

func (s *server) view(hook *webhook) api.Webhook { return hook.view(s.webhooks.Format()) }

func (s *server) show(r serve.Webhook, hook *webhook, withSecret bool) error {
	shown := s.view(hook)
	if withSecret {
		shown.Secret = hook.Secret
		r.Header().Set("Cache-Control", "no-store")
	}
	return r.Show(hook.ID, shown)
}

func (s *server) listWebhooks(ctx context.Context, r serve.Webhook) error {
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Webhook], error) {
		q.Tag = store.All
		page, err := s.webhooks.Page(ctx, q)
		return store.MapPage(page, s.view), err
	})
}

func (s *server) getWebhook(ctx context.Context, r serve.Webhook) error {
	hook, err := s.webhooks.Get(ctx, r.ID("webhook_id"))
	if err != nil {
		return err
	}
	return s.show(r, hook, false)
}

func (s *server) editWebhook(ctx context.Context, r serve.Webhook) error {
	id := r.ID("webhook_id")
	in, err := r.DecodeEdit(id)
	if err != nil {
		return err
	}
	if err := s.checkTypes(in); err != nil {
		return err
	}
	hook, err := s.change(ctx, r, func(w *webhook) error {
		if err := w.checkMove(in); err != nil {
			return err
		}
		w.apply(in)
		return nil
	})
	if err != nil {
		return err
	}
	s.startDelivery(ctx, hook)
	return s.show(r, hook, rotates(in))
}

func (s *server) deleteWebhook(ctx context.Context, r serve.Webhook) error {
	_, err := s.change(ctx, r, func(w *webhook) error {
		w.Delete()
		return nil
	})
	return err
}

func (s *server) change(ctx context.Context, r serve.Webhook, change func(*webhook) error) (*webhook, error) {
	return s.webhooks.Update(ctx, r.ID("webhook_id"), func(w *webhook) error {
		if err := r.Unchanged(s.view(w)); err != nil {
			return err
		}
		return change(w)
	})
}
