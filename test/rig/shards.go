package rig

import (
	"crypto/rand"
	"strings"
	"sync"
	"testing"

	"go.mongodb.org/mongo-driver/v2/mongo"
)

// Shards is a sharded cluster on loopback: a config server, the shards "one" and "two", and a mongos.
type Shards struct {
	Router *mongo.Client
	ByName map[string]*Shard

	test    testing.TB
	address string
}

// Shard is a replica set of one server.
type Shard struct {
	*Mongod
	Direct *mongo.Client
}

// NewShards starts a cluster that lasts as long as the test.
func NewShards(t testing.TB) *Shards {
	t.Helper()
	Need(t, "mongod")
	Need(t, "mongos")
	config, one, two := &Shard{}, &Shard{}, &Shard{}
	var starting sync.WaitGroup
	starting.Go(func() { config.start(t, "config", "--configsvr") })
	starting.Go(func() { one.start(t, "one", "--shardsvr") })
	starting.Go(func() { two.start(t, "two", "--shardsvr") })
	starting.Wait()

	router := &Mongod{Address: FreeAddress(), Folder: t.TempDir(), program: "mongos"}
	router.args = append(serverFlags(router.Address, router.Folder), "--configdb", "config/"+config.Address)
	router.Start(t)
	s := &Shards{test: t, address: router.Address, ByName: map[string]*Shard{"one": one, "two": two}}
	s.Router = Connect(t, "mongodb://"+router.Address)
	for name, shard := range s.ByName {
		Must(Admin(s.Router, `{"addShard": %q}`, name+"/"+shard.Address))
	}
	return s
}

func (s *Shard) start(t testing.TB, name, role string) {
	// A shard keeps what has been moved off it for 15 minutes, and until then cannot take it back.
	s.Mongod = NewMongod(t, "--replSet", name, role, "--setParameter", "orphanCleanupDelaySecs=0")
	s.Direct = Connect(t, "mongodb://"+s.Address+"/?directConnection=true&heartbeatFrequencyMS=500")
	Initiate(s.Direct, name, s.Address)
}

// Start starts a shard again that has been stopped.
func (s *Shards) Start(shard string) { s.ByName[shard].Start(s.test) }

// Database returns an empty database whose primary shard is "one".
func (s *Shards) Database(t testing.TB) Storage {
	name := "marina_" + strings.ToLower(rand.Text()[:10])
	Must(Admin(s.Router, `{"enableSharding": %q, "primaryShard": "one"}`, name))
	return Storage{Data: t.TempDir(), MongoDB: "mongodb://" + s.address + "/" + name, Timeout: generous}
}
