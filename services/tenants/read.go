package tenants

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/marina-freight/marina/internal/pkg/directory"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/services/internal/words"
)

func (s *server) find(ctx context.Context, id string) (api.Tenant, error) {
	if t := s.file.Operator().Declared(id); t != nil {
		return viewOfDeclared(t), nil
	}
	r, err := s.Added(ctx, id)
	if err != nil {
		return api.Tenant{}, err
	}
	return s.view(r), nil
}

func viewOfDeclared(t *tenant.Tenant) api.Tenant {
	return api.Tenant{ID: t.ID, InFile: true, Settings: t.Settings()}
}

func (s *server) view(r *record) api.Tenant {
	operator := s.file.Operator()
	t, invalid := operator.FromTemplate(r.Tenant, r.Settings)
	return api.Tenant{
		ID: r.Tenant, Settings: t.Settings(), Suspended: r.Suspended, Erasing: r.Erasure != nil,
		Problem: problemOf(operator, r, invalid), Changes: r.History,
	}
}

// problemOf says how the file, which can change at any time, is at odds with a record. Invalid is the error of FromTemplate.
func problemOf(operator *tenant.Operator, r *record, invalid error) string {
	if operator.Declared(r.Tenant) != nil {
		return "the tenants file has this id too, and its entry is served"
	}
	var problems []string
	if invalid != nil {
		fields := fault.From(invalid).Fields
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			problems = append(problems, fmt.Sprintf("it is not served, since %s %s", key, fields[key]))
		}
	}
	for _, host := range r.Hosts {
		if other := operator.DeclaredAt(host); other != nil {
			problems = append(problems, fmt.Sprintf("the tenants file gives its host %s to %s", host, other.ID))
		}
	}
	return strings.Join(problems, "; ")
}

// page lists the file's tenants, and then the others. The cursor of the file's nth has no time, and n as its ID.
func (s *server) page(ctx context.Context, asked words.Query, q store.Query) (store.Page[api.Tenant], error) {
	isFound := func(t *tenant.Tenant) bool { return asked.Matches(searched(t.ID, t.Hosts)...) }
	ofFile := lists.Where(s.file.All(), isFound)
	from := len(ofFile)
	if q.After.Created == 0 {
		from = min(from, int(q.After.ID)+q.Offset)
		q.Offset = max(0, q.Offset-len(ofFile))
		q.After = store.Cursor{}
	}
	to := min(len(ofFile), from+q.Limit)
	room := q.Limit - (to - from)
	q.Limit = max(room, 1)
	added, err := s.pageOfAdded(ctx, asked, q)
	if err != nil {
		return store.Page[api.Tenant]{}, err
	}
	page := store.MapPage(added, s.view)
	page.Total += len(ofFile)
	if room == 0 && (to < len(ofFile) || len(page.Items) > 0 || page.Next != store.Cursor{}) {
		page.Items = nil
		page.Next = store.Cursor{ID: store.ID(to)}
	}
	page.Items = append(lists.Map(ofFile[from:to], viewOfDeclared), page.Items...)
	return page, nil
}

func (s *server) pageOfAdded(ctx context.Context, asked words.Query, q store.Query) (store.Page[*record], error) {
	return s.Records.Search(ctx, q, store.Search[*record]{
		Conditions: append(asked.Conditions(nil), store.Condition{Tag: directory.ListedTag}),
		Matches:    func(r *record) bool { return r.Exists() && asked.Matches(searched(r.Tenant, r.Hosts)...) },
		Batch:      100,
	})
}

func (s *server) usage(ctx context.Context, id string) (*api.Usage, error) {
	ctx = scope.WithTenant(ctx, id)
	var usage api.Usage
	var calls errgroup.Group
	for service, count := range map[string]*int{api.Boats: &usage.Boats, api.Loads: &usage.Loads, api.Owners: &usage.Owners} {
		calls.Go(func() (err error) {
			*count, err = api.CountStored(service).Do(ctx, s.peers, peer.None{})
			return err
		})
	}
	if s.isDeployed(api.Events) {
		calls.Go(func() error {
			last, err := api.LastEvent.Do(ctx, s.peers, peer.None{})
			if last != 0 {
				usage.LastChange = time.UnixMicro(last).UTC()
			}
			return err
		})
	}
	return &usage, calls.Wait()
}
