// Package gets lets concurrent reads by ID share a command, for both drivers.
package gets

import (
	"context"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/batch"
)

// mostShared is the most IDs of a get that shares its command. A larger one would slow the others.
const mostShared = 16

// Address is a record's place in a table.
type Address struct {
	Tenant string
	ID     store.ID
}

// Read returns those of the records that exist, given each tenant's IDs.
type Read func(ctx context.Context, wanted map[string][]store.ID) (map[Address]store.Record, error)

// Shared is the gets of one table. The zero value is ready.
type Shared struct {
	commands batch.Commands[string, *get]
}

// get is one caller's part of a command.
type get struct {
	tenant string
	ids    []store.ID
	found  []store.Record
}

// Do returns a tenant's records, and no others. It shares read with the callers of the same group.
func (s *Shared) Do(ctx context.Context, group, tenant string, ids []store.ID, read Read) ([]store.Record, error) {
	send := func(ctx context.Context, jobs []*get) error {
		found, err := read(ctx, wantedBy(jobs))
		for _, job := range jobs {
			job.take(found)
		}
		return err
	}
	own := &get{tenant: tenant, ids: ids}
	var err error
	switch {
	case len(ids) > mostShared:
		err = send(ctx, []*get{own})
	case len(ids) > 0:
		err = s.commands.Do(ctx, group, own, send)
	}
	if err != nil {
		return nil, err
	}
	return own.found, nil
}

func wantedBy(jobs []*get) map[string][]store.ID {
	wanted, seen := map[string][]store.ID{}, make(map[Address]bool, len(jobs))
	for _, job := range jobs {
		for _, id := range job.ids {
			if address := (Address{job.tenant, id}); !seen[address] {
				seen[address] = true
				wanted[job.tenant] = append(wanted[job.tenant], id)
			}
		}
	}
	return wanted
}

func (g *get) take(found map[Address]store.Record) {
	for _, id := range g.ids {
		if r, ok := found[Address{g.tenant, id}]; ok {
			g.found = append(g.found, r)
		}
	}
}
