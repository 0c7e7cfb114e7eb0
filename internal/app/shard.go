package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/shards"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Shard shards the collections in MongoDB, and can move tenants to a shard.
type Shard struct {
	Storage
	Tenant  string `placeholder:"ID" help:"A tenant to move, or to say the shards of."`
	Through string `placeholder:"ID" help:"Also move every tenant whose id sorts after --tenant, up to this one."`
	To      string `placeholder:"SHARD" help:"The shard to move them to, and to keep them on."`
}

// Run can be run again, and beside running services.
func (s Shard) Run(ctx context.Context) error {
	if err := s.check(); err != nil {
		return err
	}
	driver, err := s.open(ctx, "", 0)
	if err != nil {
		return err
	}
	defer func() { _ = driver.Close(ctx) }()
	cluster, err := shards.Open(ctx, driver)
	if err != nil {
		return err
	}
	if s.To != "" && !slices.Contains(cluster.Shards, s.To) {
		return fmt.Errorf("there is no shard %q; the cluster has %s", s.To, strings.Join(cluster.Shards, ", "))
	}
	// Opening the services makes their collections and indexes.
	return Target{Storage: s.Storage}.open(ctx, false, func(d data) error {
		var collections []shards.Collection
		for _, name := range d.tables.Names() {
			collection, err := s.shardAndMove(ctx, cluster, name)
			if err != nil {
				return err
			}
			collections = append(collections, collection)
		}
		return s.report(ctx, cluster, collections, d.tenants.stored)
	})
}

func (s Shard) check() error {
	for _, id := range []string{s.Tenant, s.Through} {
		if id != "" && id != tenant.OperatorID && !tenant.ValidID(id) {
			return invalidID(id)
		}
	}
	switch {
	case s.MongoDB == "":
		return errors.New("only MongoDB has shards; give --mongodb the URI of a mongos")
	case s.To != "" && s.Tenant == "":
		return errors.New("--to needs --tenant, which says whom to move")
	case s.Through != "" && s.To == "":
		return errors.New("--through needs --tenant and --to")
	case s.Through != "" && s.Through < s.Tenant:
		return fmt.Errorf("--through %s sorts before --tenant %s", s.Through, s.Tenant)
	}
	return nil
}

func (s Shard) shardAndMove(ctx context.Context, cluster *shards.Cluster, name string) (shards.Collection, error) {
	collection, err := cluster.Shard(ctx, name)
	if err != nil {
		return collection, err
	}
	if s.To == "" {
		fmt.Printf("%s: sharded by %s\n", name, collection.KeyNames())
		return collection, nil
	}
	tenants := shards.Tenants{First: s.Tenant, Last: cmp.Or(s.Through, s.Tenant)}
	if err := cluster.Move(ctx, collection, tenants, s.To); err != nil {
		return collection, fmt.Errorf("moving %s: %w; run this again to finish it", name, err)
	}
	fmt.Printf("%s: moved to %s\n", name, s.To)
	return collection, nil
}

// report says which tenants are on which shards.
func (s Shard) report(ctx context.Context, cluster *shards.Cluster, collections []shards.Collection, tenants []string) error {
	if s.Tenant != "" && s.Through == "" {
		if !slices.Contains(tenants, s.Tenant) && s.Tenant != tenant.OperatorID {
			fmt.Printf("%s has no data yet\n", s.Tenant)
		}
		tenants = []string{s.Tenant}
	}
	places, err := cluster.Places(ctx, collections, tenants)
	if err != nil {
		return err
	}
	byPlace := map[string][]string{}
	for _, id := range tenants {
		place := strings.Join(places[id], " and ")
		byPlace[place] = append(byPlace[place], id)
	}
	for _, place := range slices.Sorted(maps.Keys(byPlace)) {
		fmt.Printf("on %s: %s\n", place, firstFew(byPlace[place]))
	}
	return nil
}

func firstFew(names []string) string {
	const shown = 10
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}
