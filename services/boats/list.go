package boats

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
	"github.com/marina-freight/marina/services/internal/words"
)

// filter is the boats that a list asks for, among those that its caller may list.
type filter struct {
	format int
	// list is the tag of the boats of one owner, the public ones or all, and perhaps of one type.
	list words.AnyOf
	// totalOf, unless empty, is the tag that gives the total.
	totalOf string
	// words and tags narrow the list further.
	words words.Query
	tags  []words.AnyOf
}

// whose returns the boats of the owner that is asked for.
func whose(r *web.Request) (f filter, err error) {
	me, seesAll, owner := r.Caller.Sub, r.Role >= tenant.Viewer, r.Filter("owner")
	if seesAll {
		owner = r.HTTP.URL.Query().Get("owner") // in every profile
	}
	if words.FoldCase(owner) == "me" && me == "" {
		return f, fault.TokenMissing
	} else if words.FoldCase(owner) == "me" {
		owner = me
	}
	switch {
	case seesAll && owner == "":
		f.list = words.AnyOf{store.All}
	case seesAll, me != "" && cmp.Or(owner, me) == me:
		f.list = words.AnyOf{subTag(cmp.Or(owner, me))}
	case owner != "":
		f = filter{list: words.AnyOf{subTag(owner)}, tags: []words.AnyOf{{publicTag}}}
	default:
		f.list = words.AnyOf{publicTag}
	}
	return f, nil
}

func (s *server) readFilter(ctx context.Context, r *web.Request) (filter, error) {
	f, err := whose(r)
	if err != nil {
		return f, err
	}
	f.format = s.boats.Format()
	if kind := r.Filter("type"); kind != "" {
		f.list, err = words.NameFilter(ctx, typeTags(f.format, f.list[0], kind), s.boats.Count)
		if err != nil {
			return f, err
		}
	} else if r.Route.CountAll && f.list[0] == publicTag {
		f.totalOf = store.All
	}
	if name := r.Filter("name"); name != "" {
		named, err := words.NameFilter(ctx, nameTags(f.format, name), s.boats.Count)
		if err != nil {
			return f, err
		}
		f.tags = slices.Insert(f.tags, 0, named)
	}
	f.words, err = words.Asked(r, f.format)
	return f, err
}

func (s *server) list(ctx context.Context, f filter, q store.Query) (store.Page[*boat], error) {
	tags := append(slices.Clone(f.tags), f.list)
	conditions := f.words.Conditions(tags)
	// The first release stored the tags of all other lists, so those need not wait for a migration.
	if len(conditions) == 1 && len(f.list) == 1 && !strings.HasPrefix(f.list[0], store.All+typeInfix) {
		q.Tag, q.TotalOf = f.list[0], f.totalOf
		page, err := s.boats.Page(ctx, q)
		page.Items = slices.DeleteFunc(page.Items, func(b *boat) bool { return !b.visible() })
		return page, err
	}
	matches := func(b *boat) bool {
		return b.visible() && words.AllMet(tags, append(b.listTags(f.format), store.All)) && f.words.Matches(b.Name, b.Type)
	}
	return s.boats.Search(ctx, q, store.Search[*boat]{Conditions: conditions, Matches: matches, Batch: 10})
}

// views shows boats. It leaves out one that is deleted meanwhile.
func (s *server) views(ctx context.Context, r *web.Request, boats ...*boat) ([]api.Boat, error) {
	withCapacity, withVoyage := r.Includes("capacity"), r.Includes("voyage")
	views := make([]api.Boat, 0, len(boats))
	for _, b := range boats {
		view, err := s.viewWith(ctx, b, withCapacity, withVoyage)
		if errors.Is(err, fault.BoatNotFound) {
			continue
		}
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	return views, nil
}

func (s *server) viewWith(ctx context.Context, b *boat, capacity, voyage bool) (view api.Boat, err error) {
	view = b.view()
	if capacity {
		b, err = s.withSizes(ctx, b)
		if err != nil {
			return view, err
		}
		view = b.view()
		view.Capacity = new(b.capacity())
	}
	if voyage {
		view.Voyage = &api.Voyage{}
	}
	if voyage && b.Voyage != nil {
		*view.Voyage, err = s.voyageOf(ctx, b)
	}
	return view, err
}
