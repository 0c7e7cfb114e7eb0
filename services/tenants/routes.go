package tenants

import (
	"context"
	"errors"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/words"
)

func (s *server) routes() web.Routes {
	all := web.Routes{}
	serve.Add(all, routes.ListTenants, s.listTenants)
	serve.Add(all, routes.GetTenant, s.getTenant)
	serve.Add(all, routes.PutTenant, s.putTenant)
	serve.Add(all, routes.PatchTenant, s.patchTenant)
	serve.Add(all, routes.EraseTenant, s.eraseTenant)
	return all
}

func (s *server) listTenants(ctx context.Context, r serve.Tenant) error {
	asked, err := words.Asked(r.Request, wordFormat)
	if err != nil {
		return err
	}
	return r.List(ctx, func(ctx context.Context, q store.Query) (store.Page[api.Tenant], error) {
		return s.page(ctx, asked, q)
	})
}

func (s *server) getTenant(ctx context.Context, r serve.Tenant) error {
	shown, err := s.find(ctx, r.Param("tenant_id"))
	if err != nil {
		return err
	}
	shown.Usage, err = s.usage(ctx, shown.ID)
	if err != nil {
		return err
	}
	return r.Show(0, shown)
}

func (s *server) putTenant(ctx context.Context, r serve.Tenant) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	changed, isNew, err := s.changeAsAsked(ctx, r, func(current *record) (directory.State, error) {
		state, err := s.replaced(ctx, current, in)
		// A body that was left out by mistake must not cost a tenant its settings.
		if err == nil && r.HTTP.ContentLength == 0 && current.Exists() && state.Revision != current.Revision {
			return state, fault.EmptyBody.Withf("to go back to the template's settings, send {}")
		}
		return state, err
	})
	if err != nil {
		return err
	}
	if isNew {
		return r.ShowNew(s.view(changed))
	}
	return r.Show(0, s.view(changed))
}

func (s *server) patchTenant(ctx context.Context, r serve.Tenant) error {
	in, err := r.DecodeEdit(0)
	if err != nil {
		return err
	}
	changed, _, err := s.changeAsAsked(ctx, r, func(current *record) (directory.State, error) {
		return s.patched(ctx, current, in)
	})
	if err != nil {
		return err
	}
	return r.Show(0, s.view(changed))
}

func (s *server) eraseTenant(ctx context.Context, r serve.Tenant) error {
	changed, _, err := s.changeAsAsked(ctx, r, func(current *record) (directory.State, error) {
		return erasing(ctx, current)
	})
	if err != nil {
		return err
	}
	return r.Show(0, s.view(changed))
}

// changeAsAsked changes the tenant that a request names, if its conditions hold.
func (s *server) changeAsAsked(ctx context.Context, r serve.Tenant, next edit) (changed *record, isNew bool, err error) {
	id := r.Param("tenant_id")
	if s.file.Operator().Declared(id) != nil {
		return nil, false, fault.TenantInFile
	}
	return s.change(ctx, id, func(current *record) (directory.State, error) {
		state, err := next(current)
		if err != nil {
			return state, err
		}
		return state, s.checkConditions(ctx, r, current)
	})
}

// checkConditions takes the ETag of a change's answer, or that of a GET, which also has the usage.
func (s *server) checkConditions(ctx context.Context, r serve.Tenant, current *record) (err error) {
	ifMatch := r.HTTP.Header.Get("If-Match") != ""
	if !current.Exists() && ifMatch {
		return fault.Changed
	}
	if !current.Exists() || !r.Conditional() {
		return nil
	}
	shown := s.view(current)
	if err := r.Unchanged(shown); !errors.Is(err, fault.Changed) || !ifMatch {
		return err
	}
	shown.Usage, err = s.usage(ctx, shown.ID)
	if err != nil {
		return err
	}
	return r.Unchanged(shown)
}
