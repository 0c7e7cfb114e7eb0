package saga

import (
	"context"
	"fmt"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// Finding is something that is wrong or unfinished, and how to mend it.
type Finding struct {
	Problem string
	// Remedy says, in the past tense, what Repair does.
	Remedy string
	Repair func(context.Context) error
}

// Audit reports what is wrong with the data of the tenant in ctx. It changes nothing.
type Audit func(ctx context.Context, report func(Finding)) error

// Stored returns the audit that reports what is wrong with how c is stored.
func Stored[T store.Document](c *store.Collection[T]) Audit {
	return func(ctx context.Context, report func(Finding)) error {
		return c.Audit(ctx, func(f store.Finding) { report(Finding(f)) })
	}
}

// Pending returns the audit that reports the documents of c that hold a saga.
func Pending[T Marked](c *store.Collection[T], finish func(context.Context, T) error) Audit {
	return func(ctx context.Context, report func(Finding)) error {
		for doc, err := range lists.Flatten(c.Walk(ctx, PendingTag, perPass)) {
			if err != nil {
				return err
			}
			if !holdsSaga(doc) {
				continue
			}
			id, m := store.IDs([]T{doc})[0], doc.Marks()[0]
			report(Finding{
				Problem: fmt.Sprintf("%s %d: %q has been pending since %s", c.Name(), id, m.Saga, m.Since.Format(time.RFC3339)),
				Remedy:  "finished or undid it",
				Repair:  func(ctx context.Context) error { return finish(ctx, doc) },
			})
		}
		return nil
	}
}
