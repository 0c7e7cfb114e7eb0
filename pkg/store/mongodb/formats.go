package mongodb

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"github.com/marina-freight/marina/pkg/store"
)

// IsUsedBeyond looks for the marker that opening a collection leaves, as the database may have other programs' too.
func (db *database) IsUsedBeyond(ctx context.Context, table string) (bool, error) {
	names, err := db.ListCollectionNames(ctx, bson.D{}, options.ListCollections().SetAuthorizedCollections(true))
	if err != nil {
		return false, db.explain(err)
	}
	for _, name := range names {
		if name == table || strings.HasPrefix(name, "system.") {
			continue
		}
		err := db.Collection(name).FindOne(ctx, bson.D{member("tenant", "_format"), member("_id", "_format/1")}).Err()
		if !errors.Is(err, mongo.ErrNoDocuments) {
			return true, db.explain(err)
		}
	}
	return false, nil
}

func (t *table) CountByFormat(ctx context.Context) (map[int]int, error) {
	ofTenants := bson.D{member("tags", store.All), member("tenant", bson.M{"$not": bson.Regex{Pattern: "^_"}})}
	count := bson.D{member("_id", "$format"), member("n", bson.M{"$sum": 1})}
	pipeline := mongo.Pipeline{{member("$match", ofTenants)}, {member("$group", count)}}
	groups, err := t.all(ctx, func() (*mongo.Cursor, error) { return t.collection.Aggregate(ctx, pipeline) })
	counts := map[int]int{}
	for _, group := range groups {
		format, _ := wholeNumber(group.Lookup("_id")) // A damaged one counts as zero.
		n, _ := wholeNumber(group.Lookup("n"))
		counts[int(format)] += int(n)
	}
	return counts, t.db.explain(err)
}

// EachOutdated reads an index that holds nothing else, so once they have been migrated it costs nothing.
func (t *table) EachOutdated(ctx context.Context, format, size int, visit func(tenant string, ids []store.ID) error) error {
	cursor, err := t.findOutdated(ctx, format, size)
	if err != nil {
		return err
	}
	defer func() { _ = cursor.Close(ctx) }()
	for {
		docs, err := next(ctx, cursor, size)
		if len(docs) == 0 {
			return err
		}
		byTenant := map[string][]store.ID{}
		for _, doc := range docs {
			if tenant := text(doc.Lookup("tenant")); tenant != "" {
				byTenant[tenant] = append(byTenant[tenant], idOf(doc))
			}
		}
		for tenant, ids := range byTenant {
			if err := visit(tenant, ids); err != nil {
				return err
			}
		}
	}
}

func (p partition) HasOutdated(ctx context.Context, format int) (bool, error) {
	name, outdated := outdatedIndex(format)
	filter := p.filter(outdated...)
	err := p.collection.FindOne(ctx, filter, options.FindOne().SetHint(name).SetProjection(ascending("tenant"))).Err()
	if errors.Is(err, mongo.ErrNoDocuments) {
		return false, nil
	}
	return err == nil, err
}

func outdatedIndex(format int) (name string, filter bson.D) {
	listed := member("tags", store.All)
	if format == 2 {
		listed = member("tags", bson.D{member("$exists", true)}) // as release 0.2.0 made the index
	}
	return fmt.Sprint("below_format_", format), bson.D{member("format", bson.D{member("$lt", format)}), listed}
}

func (t *table) findOutdated(ctx context.Context, format, size int) (*mongo.Cursor, error) {
	name, outdated := outdatedIndex(format)
	opts := options.Find().SetHint(name).SetBatchSize(int32(size)).SetProjection(ascending("tenant"))
	cursor, err := t.collection.Find(ctx, outdated, opts)
	if !lacksIndex(err) {
		return cursor, err
	}
	index := options.Index().SetName(name).SetPartialFilterExpression(outdated)
	model := mongo.IndexModel{Keys: ascending("tenant", "id"), Options: index}
	if _, err := t.collection.Indexes().CreateOne(ctx, model); err != nil {
		return nil, t.db.explain(err)
	}
	return t.collection.Find(ctx, outdated, opts)
}
