package web

import (
	"context"
	"iter"
	"math"
	"net/http"
	"time"

	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
)

// The memory that lists hold is bounded twice. Each is read and sent a part at a
// time, and only so many are in progress. The rest wait, holding next to nothing.

const (
	shortList  = 5
	deepOffset = 10_000
)

// listQueues has a queue for each kind of list, so that the costly ones do not hold up the usual ones.
type listQueues struct{ short, long, deep, files admission }

func (ls *listQueues) queueFor(q store.Query) (queue *admission, slots int) {
	switch {
	case q.Offset > deepOffset:
		return &ls.deep, 4 // Skipping keeps a connection of the store busy.
	case q.Limit > shortList:
		return &ls.long, 16
	}
	return &ls.short, 48
}

// Fetch reads one part of a list.
type Fetch[Out any] func(context.Context, store.Query) (store.Page[Out], error)

// List answers with the page that the request asks for.
//
// Deprecated: Use ListContext, with which a long answer can outlast the request's deadline.
func List[In, Out any](r *Request, res profile.Resource[In, Out], fetch func(store.Query) (store.Page[Out], error)) error {
	fetchPart := func(_ context.Context, q store.Query) (store.Page[Out], error) { return fetch(q) }
	return ListContext(r.HTTP.Context(), r, res, fetchPart)
}

// ListContext answers with the page that the request asks for.
func ListContext[In, Out any](ctx context.Context, r *Request, res profile.Resource[In, Out], fetch Fetch[Out]) error {
	q, err := r.Route.Query(r.HTTP.URL.Query())
	if err != nil {
		return err
	}
	queue, slots := r.front.queues.queueFor(q)
	leave, err := queue.hold(ctx, r.Tenant.ID, limits{slots: slots})
	if err != nil {
		return err
	}
	defer leave()

	answer := stream{request: r, mediaType: jsonType, until: time.Now().Add(3 * r.front.Deadline)}
	total := q.Limit
	if r.Route.Whole() {
		total = math.MaxInt
	}
	items := parts(ctx, r, q, fetch, total, r.Route.PartSize())
	rest, err := res.ListInPieces(r.Route, r.Base, r.HTTP.URL, q, items, answer.write)
	if err != nil {
		return err
	}
	if !answer.begun {
		answer.limitStall()
		r.Send(http.StatusOK, jsonType, rest)
		return nil
	}
	return answer.finish(rest)
}

// parts reads up to a total of items from where q says, in parts of a size.
func parts[Out any](
	ctx context.Context, r *Request, q store.Query, fetch Fetch[Out], total, size int,
) iter.Seq2[store.Page[Out], error] {
	// A later part has a deadline of its own, because the time until then is the client's.
	fetchLater := func(ctx context.Context, q store.Query) (store.Page[Out], error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), r.front.Deadline)
		defer cancel()
		return fetch(ctx, q)
	}
	return func(yield func(store.Page[Out], error) bool) {
		left := total
		for read := fetch; ; read = fetchLater {
			q.Limit = min(left, size)
			left -= q.Limit
			q.Continues = left > 0
			part, err := read(ctx, q)
			q.After, q.Offset = part.Next, 0
			if !yield(part, err) || left == 0 || q.After == (store.Cursor{}) {
				return
			}
		}
	}
}
