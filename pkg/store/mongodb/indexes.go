package mongodb

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/telemetry"
)

const (
	indexCheckInterval = 5 * time.Second
	// keyIndexTrusted is how long after the unique index was seen a write may rely on it.
	keyIndexTrusted = 100 * time.Millisecond
)

type index struct {
	fields []string
	unique bool
}

var (
	byID   = index{fields: []string{"_id"}}
	byTag  = index{fields: []string{"tenant", "tags", "order"}}
	byKey  = index{fields: []string{"tenant", "key"}, unique: true}
	byRank = index{fields: []string{"tenant", "ranked_in", "rank"}}
)

func (i index) String() string { return "{" + strings.Join(i.fields, ", ") + "}" }

func (i index) keys() bson.D { return ascending(i.fields...) }

func (i index) matches(spec mongo.IndexSpecification) bool {
	keys, _ := spec.KeysDocument.Elements() // none, if it cannot be read
	sameFields := slices.EqualFunc(keys, i.fields, func(key bson.RawElement, field string) bool { return key.Key() == field })
	return sameFields && i.unique == (spec.Unique != nil && *spec.Unique)
}

// hint names the index of a query, so that its plan does not depend on which
// tenant asked first, and so that it fails instead of scanning if the index is gone.
func (t *table) hint(i index) bson.D {
	if t.unindexed || (i.unique && !t.keyed) {
		return nil
	}
	return i.keys()
}

// indexed calls command, and if its index is gone, makes that and calls it again.
func (t *table) indexed(ctx context.Context, command func() error) error {
	err := command()
	if !lacksIndex(err) {
		return err
	}
	if err := t.CreateIndexes(ctx); err != nil {
		return err
	}
	return command()
}

func lacksIndex(err error) bool {
	answer, ok := errors.AsType[mongo.ServerError](err)
	return ok && answer.HasErrorCodeWithMessage(codeBadValue, "hint")
}

func (t *table) sawKeyIndex(at time.Time) { t.keyIndexSeen.Store(&at) }

// trustsKeyIndex reports whether a write may take a key without proving that the unique index exists.
func (t *table) trustsKeyIndex() bool {
	seen := t.keyIndexSeen.Load()
	return t.hint(byKey) == nil || (seen != nil && time.Since(*seen) < keyIndexTrusted)
}

// MissingIndexes names the indexes that the collection lacks. One that does not exist lacks none.
func (t *table) MissingIndexes(ctx context.Context) ([]string, error) {
	specs, err := t.collection.Indexes().ListSpecifications(ctx)
	if err != nil || len(specs) == 0 {
		return nil, err
	}
	missing := lists.Where(t.indexes, func(i index) bool { return !slices.ContainsFunc(specs, i.matches) })
	return lists.Map(missing, index.String), nil
}

// CreateIndexes makes the indexes that are missing. The end of ctx ends only
// the wait, because the server would abandon a build along with its command.
func (t *table) CreateIndexes(ctx context.Context) error {
	built := t.indexing.DoChan("", func() (any, error) { return nil, t.buildIndexes(t.db.open) })
	select {
	case result := <-built:
		return result.Err
	case <-ctx.Done():
		return fmt.Errorf("waiting for the indexes of %s: %w", t.collection.Name(), ctx.Err())
	}
}

func (t *table) buildIndexes(ctx context.Context) error {
	for _, i := range t.indexes {
		model := mongo.IndexModel{Keys: i.keys()}
		if i.unique {
			model.Options = options.Index().SetUnique(true)
		}
		_, err := t.collection.Indexes().CreateOne(ctx, model)
		if mongo.IsDuplicateKeyError(err) {
			err = fmt.Errorf("two documents hold one key, which marina check --repair mends: %w", err)
		}
		if err != nil {
			return fmt.Errorf("creating the index %s of %s: %w", i, t.collection.Name(), t.db.explain(err))
		}
	}
	return nil
}

// keepIndexes makes an index again that was dropped, without waiting for a request to miss it.
func (t *table) keepIndexes(ctx context.Context) {
	name := t.collection.Name()
	telemetry.MissingIndexes(name, 0)
	for background.Sleep(ctx, indexCheckInterval) == nil {
		brief, cancel := context.WithTimeout(ctx, backgroundTimeout)
		missing, err := t.MissingIndexes(brief)
		cancel()
		if err != nil {
			continue // An outage has its own metric.
		}
		telemetry.MissingIndexes(name, len(missing))
		if len(missing) == 0 {
			continue
		}
		slog.WarnContext(ctx, "an index is missing, and is being made again", "collection", name, "indexes", missing)
		if err := t.CreateIndexes(ctx); err != nil && ctx.Err() == nil {
			slog.ErrorContext(ctx, "an index cannot be made", "error", err)
		}
	}
}
