package app

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/marina-freight/marina/internal/issuers"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

// Erase removes all of a departed tenant's data.
type Erase struct {
	Storage
	Tenant string `required:"" placeholder:"ID" help:"The tenant to erase."`
	Yes    bool   `env:"-" help:"Do not ask first."`
}

// Run can be run again, to finish an erasure that was interrupted.
func (e Erase) Run(ctx context.Context) error {
	return Target{Storage: e.Storage}.open(ctx, true, func(d data) error {
		if slices.Contains(d.tenants.configured, e.Tenant) {
			return fmt.Errorf("%s is still in %s; take it out first, so that nothing writes to it", e.Tenant, e.Config)
		}
		if r, err := d.findAdded(ctx, e.Tenant); err != nil || r != nil {
			return cmp.Or(err, fmt.Errorf("%s was added by API; use marina tenants erase", e.Tenant))
		}
		if !slices.Contains(d.tenants.stored, e.Tenant) {
			fmt.Printf("%s: there is nothing to erase; %s\n", e.Tenant, d.tenants)
			return d.tables.Compact(ctx) // An earlier run may have stopped short of this.
		}
		if e.Config == "" {
			fmt.Fprintf(os.Stderr, "With no --config, it is not known whether %s is still served. It must not be.\n", e.Tenant)
		}
		if err := e.confirm(scope.WithTenant(ctx, e.Tenant), d); err != nil {
			return err
		}
		// The issuer goes last, so that it guards what an interrupted run leaves.
		names := slices.DeleteFunc(d.tables.Names(), func(name string) bool { return name == issuers.Collection })
		err := d.tables.Erase(ctx, e.Tenant, append(names, issuers.Collection)...)
		if err == nil {
			err = d.tables.Compact(ctx)
		}
		if err != nil {
			return fmt.Errorf("%w; run erase again to finish it", err)
		}
		fmt.Printf("%s: erased from %s\n", e.Tenant, e.place())
		return nil
	})
}

func (e Erase) confirm(ctx context.Context, d data) error {
	if e.Yes {
		return nil
	}
	var amounts []string
	for _, a := range archives(d.services) {
		n, err := a.Count(ctx, store.All)
		if err != nil {
			return err
		}
		amounts = append(amounts, fmt.Sprintf("%s: %d", a.Name(), n))
	}
	return askForID(ctx, e.Tenant, e.place(), strings.Join(amounts, ", "))
}

func askForID(ctx context.Context, id, place, amounts string) error {
	fmt.Fprintf(os.Stderr, "This erases all that %s has in %s, for good (%s).\n", id, place, amounts)
	fmt.Fprint(os.Stderr, "Type the tenant's id to go on: ")
	typed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n') // with no input, nothing was typed
		typed <- strings.TrimSpace(line)
	}()
	select {
	case answer := <-typed:
		if answer == id {
			return nil
		}
	case <-ctx.Done():
	}
	fmt.Fprintln(os.Stderr)
	return errors.New("nothing was erased; type the tenant's id, or in a script pass --yes")
}
