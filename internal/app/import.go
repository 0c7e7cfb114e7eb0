package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/term"

	"github.com/marina-freight/marina/internal/archive"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Import reads an export into a tenant.
type Import struct {
	File string `arg:"" optional:"" default:"-" help:"File to read, or - for standard input."`
	Target
}

// Run checks the whole file before it writes anything.
func (i Import) Run(ctx context.Context) error {
	file, discard, err := rereadable(i.File)
	if err != nil {
		return err
	}
	defer discard()
	header, err := archive.ReadHeader(file)
	if err != nil {
		return err
	}
	return i.open(ctx, false, func(d data) error {
		if stage := d.formats.Stage(); header.Format > stage.Complete && header.Format <= formats.Latest {
			return fmt.Errorf("the export has format %d, and the store format %d; run marina upgrade --finish first",
				header.Format, stage.Complete)
		}
		d.tenants.exported = header.Tenant
		id, err := d.choose(ctx, i.Tenant, knownTenants.chooseForImport)
		if err != nil {
			return err
		}
		if !d.tenants.has(id) && header.Tenant != "" && header.Tenant != id {
			fmt.Fprintf(os.Stderr, "%s is a new tenant in %s: %s.\n", id, i.place(), d.tenants)
		}
		if r, err := d.findAdded(ctx, id); err != nil || (r != nil && r.Erasure != nil) {
			return cmp.Or(err, fmt.Errorf("%s is being erased; add it again once it is gone", id))
		}
		ctx := scope.WithTenant(ctx, id)
		show, done := progress()
		importIssuers := func() error { return d.issuers.Import(ctx, header.Issuers, d.entries[id]) }
		added, records, err := archive.Import(ctx, file, archives(d.services), importIssuers, show)
		if id == tenant.OperatorID && added > 0 {
			err = errors.Join(err, d.added.Announce(ctx))
		}
		return done(err, fmt.Sprintf("%s: imported %d records; %d were there already", id, added, records-added))
	})
}

// rereadable opens a file, or copies a pipe to a temporary one.
func rereadable(path string) (file *os.File, discard func(), err error) {
	if file = os.Stdin; path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, nil, err
		}
	}
	if term.IsTerminal(int(file.Fd())) {
		return nil, nil, errors.New("name the file to import, or pipe it in")
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file, func() { _ = file.Close() }, nil
	}
	spool, err := os.CreateTemp("", "marina-import-*")
	if err != nil {
		return nil, nil, fmt.Errorf("a pipe is first copied to a temporary folder, which TMPDIR can name: %w", err)
	}
	_ = os.Remove(spool.Name()) // Where that works while it is open, a kill leaves nothing behind.
	discard = func() { _ = spool.Close(); _ = os.Remove(spool.Name()) }
	if _, err = io.Copy(spool, file); err != nil {
		discard()
	}
	return spool, discard, err
}
