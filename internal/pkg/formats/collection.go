package formats

import "context"

// Collection is what an upgrade does with a collection, for all tenants.
type Collection interface {
	Name() string
	// Count returns how many documents have an earlier format than the collection's latest, and how many have that.
	Count(ctx context.Context) (earlier, latest int, err error)
	// Mark records the format that it has in a store of some format. A program that does not know that refuses to start.
	Mark(ctx context.Context, storeFormat int) error
	// Rewrite goes through the documents once, and writes each in the format of the present stage.
	// It calls next after each batch with how many it wrote. It passes over one that another writer is changing.
	Rewrite(ctx context.Context, next func(written int) error) error
	// MigrateRest finds by an index those that are below the latest format, and writes them again.
	MigrateRest(ctx context.Context) error

	// LeaveDecoy stores a document of no tenant, which only an older program migrates. The function
	// that it returns removes all decoys, and reports whether one has done so.
	LeaveDecoy(ctx context.Context) (take func() (migrated bool, err error), err error)
}
