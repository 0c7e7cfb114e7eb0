// Package shards spreads a MongoDB database over a cluster's shards, and keeps a tenant on one of them.
package shards

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/store"
)

// The server's error codes.
const (
	codeUnauthorized      = 13
	codeCommandNotFound   = 59
	codeIndexHasOtherName = 85
)

// Cluster is a database behind mongos.
type Cluster struct {
	// Shards has the shards' names, sorted.
	Shards []string

	db, admin, config *mongo.Database
}

// mongoDriver is the store's driver for MongoDB.
type mongoDriver interface {
	Client() *mongo.Client
	Name() string
}

// Open returns the cluster that a driver is connected to.
func Open(ctx context.Context, driver store.Driver) (*Cluster, error) {
	connection, ok := driver.(mongoDriver)
	if !ok {
		return nil, errors.New("only MongoDB has shards; give --mongodb the URI of a mongos")
	}
	client := connection.Client()
	c := &Cluster{db: client.Database(connection.Name()), admin: client.Database("admin"), config: client.Database("config")}
	var answer struct {
		Shards []struct {
			Name string `bson:"_id"`
		} `bson:"shards"`
	}
	err := c.admin.RunCommand(ctx, bson.M{"listShards": 1}).Decode(&answer)
	if hasCode(err, codeCommandNotFound) {
		return nil, errors.New("the server is not a mongos; give --mongodb the URI of a sharded cluster")
	}
	if err != nil {
		return nil, explain(err)
	}
	for _, shard := range answer.Shards {
		c.Shards = append(c.Shards, shard.Name)
	}
	slices.Sort(c.Shards)
	return c, nil
}

// Collection is a sharded collection, as the cluster records it.
type Collection struct {
	Namespace string      `bson:"_id"`
	UUID      bson.Binary `bson:"uuid"`
	Key       bson.D      `bson:"key"`
}

// KeyNames returns the shard key as the manual writes it.
func (c Collection) KeyNames() string {
	names := lists.Map(c.Key, func(field bson.E) string { return field.Key })
	return "{" + strings.Join(names, ", ") + "}"
}

// Shard shards a collection, unless it is sharded already. Any key will do that begins with the tenant.
func (c *Cluster) Shard(ctx context.Context, name string) (Collection, error) {
	sharded, err := c.find(ctx, name)
	if errors.Is(err, mongo.ErrNoDocuments) {
		if err := c.shard(ctx, name); err != nil {
			return Collection{}, fmt.Errorf("sharding %s: %w", name, err)
		}
		sharded, err = c.find(ctx, name)
	}
	if err != nil {
		return Collection{}, explain(err)
	}
	if first := sharded.Key[0]; first.Key != "tenant" || first.Value == "hashed" {
		const problem = "%s is sharded by %s, which does not keep a tenant together; reshard it by {tenant: 1, _id: 1}"
		return Collection{}, fmt.Errorf(problem, name, sharded.Key)
	}
	return sharded, nil
}

func (c *Cluster) namespace(name string) string { return c.db.Name() + "." + name }

func (c *Cluster) find(ctx context.Context, name string) (found Collection, err error) {
	// Since MongoDB 8.0, a collection that has been moved whole is listed too.
	filter := bson.M{"_id": c.namespace(name), "unsplittable": bson.M{"$ne": true}}
	err = c.config.Collection("collections").FindOne(ctx, filter).Decode(&found)
	return found, err
}

// shard shards by the tenant alone where there is a unique index, since MongoDB enforces that only if it begins
// with the shard key. Elsewhere the key also has _id, so that a large tenant can be moved a part at a time.
func (c *Cluster) shard(ctx context.Context, name string) error {
	indexes := c.db.Collection(name).Indexes()
	existing, err := indexes.ListSpecifications(ctx)
	if err != nil {
		return explain(err)
	}
	key := bson.D{{Key: "tenant", Value: 1}}
	if !slices.ContainsFunc(existing, isUnique) {
		key = append(key, bson.E{Key: "_id", Value: 1})
		if _, err := indexes.CreateOne(ctx, mongo.IndexModel{Keys: key}); err != nil && !hasCode(err, codeIndexHasOtherName) {
			return explain(err)
		}
	}
	return c.run(ctx, "shardCollection", c.namespace(name), bson.M{"key": key})
}

func isUnique(index mongo.IndexSpecification) bool { return index.Unique != nil && *index.Unique }

// run runs a command of the admin database on a collection or a shard.
func (c *Cluster) run(ctx context.Context, name, subject string, options bson.M) error {
	command := bson.D{{Key: name, Value: subject}}
	for key, value := range options {
		command = append(command, bson.E{Key: key, Value: value})
	}
	return explain(c.admin.RunCommand(ctx, command).Err())
}

func explain(err error) error {
	if hasCode(err, codeUnauthorized) {
		return errors.New("the MongoDB user lacks a role: sharding takes clusterManager, beside readWrite on the database")
	}
	return err
}

func hasCode(err error, code int) bool {
	answer, ok := errors.AsType[mongo.ServerError](err)
	return ok && answer.HasErrorCode(code)
}
