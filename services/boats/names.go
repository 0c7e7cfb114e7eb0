package boats

import (
	"context"
	"log/slog"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
)

// One boat holds each name, as its unique key. Some profiles let other boats share it.

// passNamesOn gives each name that was given up to a boat that shares it, if there
// is one, so that it stays taken. The change that freed it stands even if this fails.
func (s *server) passNamesOn(ctx context.Context, names ...string) {
	sharers, failure := s.boats.Groups(ctx, lists.Map(names, sharedNameTag), 1)
	for tag, ids := range sharers {
		_, err := s.boats.Update(ctx, ids[0], func(b *boat) error {
			if sharedNameTag(b.Name) == tag {
				b.SharesName = false
			}
			return nil
		})
		if fault.Unknown(err) {
			failure = err
		}
	}
	if failure != nil {
		slog.WarnContext(ctx, "a shared boat name was not passed on", "error", failure)
	}
}

// Concede leaves the name to the other boat that holds it, and shares it.
func (b *boat) Concede() bool {
	b.SharesName = true
	return true
}
