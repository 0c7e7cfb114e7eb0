// Package mongodb is the store driver for MongoDB. It uses no transactions and
// no update operators: a write replaces one document if its version matches.
package mongodb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
	"go.mongodb.org/mongo-driver/v2/mongo/readpref"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"
	"golang.org/x/sync/singleflight"

	"github.com/marina-freight/marina/pkg/store"
)

type database struct{ *mongo.Database }

// Open connects to the database that the URI names, or to "marina". It does not
// wait for the server. Whatever the URI says, reads go to the primary and both
// reads and writes need a majority, because the sagas depend on that.
func Open(uri string, more ...*options.ClientOptions) (store.Driver, error) {
	_, address, _ := strings.Cut(uri, "://")
	_, path, _ := strings.Cut(address, "/")
	path, _, _ = strings.Cut(path, "?")
	name, err := url.PathUnescape(path)
	opts := options.Client().ApplyURI(uri).SetAppName("marina").
		SetReadPreference(readpref.Primary()).
		SetReadConcern(readconcern.Majority()).
		SetWriteConcern(writeconcern.Majority())
	if err = cmp.Or(opts.Validate(), err); err != nil {
		if strings.Contains(uri, "@") {
			// The driver's message can quote a piece of the password.
			err = errors.New("it must be mongodb://USER:PASSWORD@HOST:PORT/DATABASE?OPTIONS, with user and password percent-encoded")
		}
		return nil, fmt.Errorf("the MongoDB URI is not valid: %w", err)
	}
	client, err := mongo.Connect(append([]*options.ClientOptions{opts}, more...)...)
	if err != nil {
		return nil, fmt.Errorf("MongoDB: %w", err)
	}
	return database{client.Database(cmp.Or(name, "marina"))}, nil
}

func (db database) Ping(ctx context.Context) error { return db.Client().Ping(ctx, nil) }

func (db database) Close(ctx context.Context) error { return db.Client().Disconnect(ctx) }

type table struct {
	collection *mongo.Collection
	counts     *lru.Cache[string, tally]
	counting   singleflight.Group
}

func (db database) Table(ctx context.Context, name string, keyed bool) (store.Table, error) {
	indexes := []mongo.IndexModel{{Keys: ascending("tenant", "tags", "order")}}
	if keyed {
		indexes = append(indexes, mongo.IndexModel{Keys: ascending("tenant", "key"), Options: options.Index().SetUnique(true)})
	}
	collection := db.Collection(name)
	for _, index := range indexes {
		if _, err := collection.Indexes().CreateOne(ctx, index); err != nil {
			return nil, fmt.Errorf("creating the indexes of %s: %w", name, err)
		}
	}
	counts, err := lru.New[string, tally](1024)
	return &table{collection: collection, counts: counts}, err
}

func ascending(fields ...string) (keys bson.D) {
	for _, field := range fields {
		keys = append(keys, bson.E{Key: field, Value: 1})
	}
	return keys
}

type partition struct {
	*table
	tenant string
}

func (t *table) For(tenant string) store.Partition { return partition{t, tenant} }

func (p partition) Insert(ctx context.Context, records []store.Record) error {
	docs, err := p.documents(records)
	if err != nil {
		return err
	}
	_, err = p.collection.InsertMany(ctx, docs, options.InsertMany().SetOrdered(false))
	return duplicate(err)
}

func (p partition) Replace(ctx context.Context, records []store.Record) (int, error) {
	docs, err := p.documents(records)
	if err != nil {
		return 0, err
	}
	writes := make([]mongo.WriteModel, len(docs))
	for i, doc := range docs {
		filter := p.filter(bson.E{Key: "_id", Value: doc.Address}, bson.E{Key: "version", Value: doc.Version - 1})
		writes[i] = mongo.NewReplaceOneModel().SetFilter(filter).SetReplacement(doc)
	}
	result, err := p.collection.BulkWrite(ctx, writes, options.BulkWrite().SetOrdered(false))
	if err != nil {
		return 0, duplicate(err)
	}
	return int(result.MatchedCount), nil
}

// duplicate recognises a write that failed for taken keys and nothing else.
func duplicate(err error) error {
	// FerretDB reports a replace that breaks a unique index in its backend's words.
	if server, ok := errors.AsType[mongo.ServerError](err); ok && server.HasErrorMessage("UNIQUE constraint failed") {
		return store.ErrDuplicate
	}
	failed, ok := errors.AsType[mongo.BulkWriteException](err)
	if !ok || failed.WriteConcernError != nil || len(failed.WriteErrors) == 0 {
		return err
	}
	for _, e := range failed.WriteErrors {
		if !mongo.IsDuplicateKeyError(e.WriteError) {
			return err
		}
	}
	return store.ErrDuplicate
}

// filter names the tenant first, which also sends a query to the right shard.
func (p partition) filter(conditions ...bson.E) bson.D {
	return append(bson.D{{Key: "tenant", Value: p.tenant}}, conditions...)
}
