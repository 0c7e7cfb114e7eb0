package boats

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// filter is the boats that a list asks for, among those that its caller may list.
type filter struct {
	tag string
	// totalOf, unless empty, is the tag that gives the total.
	totalOf string
	// keep, unless nil, narrows the list in a way that no tag does.
	keep func(*boat) bool
}

func readFilter(r *web.Request) (filter, error) {
	params, me, seesAll := r.HTTP.URL.Query(), r.Caller.Sub, r.Role >= tenant.Viewer
	var owner string
	if seesAll || r.Route.Takes("owner") {
		owner = params.Get("owner")
	}
	if owner == "me" && me == "" {
		return filter{}, fault.TokenMissing
	} else if owner == "me" {
		owner = me
	}
	var f filter
	switch {
	case seesAll && owner == "":
		f.tag = store.All
	case seesAll, me != "" && cmp.Or(owner, me) == me:
		f.tag = subTag(cmp.Or(owner, me))
	case owner != "":
		f = filter{tag: subTag(owner), keep: func(b *boat) bool { return b.Public }}
	default:
		f.tag = publicTag
	}
	kind := strings.ToValidUTF8(strings.TrimSpace(params.Get("type")), "\x00")
	switch {
	case kind != "" && f.tag == store.All:
		f.keep = func(b *boat) bool { return foldCase(b.Type) == foldCase(kind) }
	case kind != "":
		f.tag = typeTag(f.tag, kind)
	case r.Route.CountAll && f.tag == publicTag:
		f.totalOf = store.All
	}
	return f, nil
}

func (s *server) list(ctx context.Context, f filter, q store.Query) (store.Page[*boat], error) {
	q.Tag, q.TotalOf = f.tag, f.totalOf
	if f.keep != nil {
		return s.boats.PageWhere(ctx, q, func(b *boat) bool { return b.visible() && f.keep(b) })
	}
	page, err := s.boats.Page(ctx, q)
	page.Items = slices.DeleteFunc(page.Items, func(b *boat) bool { return !b.visible() })
	return page, err
}
