package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/marina-freight/marina/internal/archive"
	"github.com/marina-freight/marina/pkg/scope"
)

// Export writes a tenant as JSON Lines.
type Export struct {
	File string `arg:"" optional:"" default:"-" help:"File to write, or - for standard output."`
	Target
}

// Run replaces a file only with an export that is whole.
func (e Export) Run(ctx context.Context) error {
	return e.read(ctx, func(ctx context.Context, d data) error {
		if err := e.checkFile(scope.From(ctx).Tenant); err != nil {
			return err
		}
		issuers, err := d.issuers.Known(ctx)
		if err != nil {
			return err
		}
		show, done := progress()
		exported, err := e.save(func(out io.Writer) (archive.Exported, error) {
			return archive.Export(ctx, out, d.formats.Stage(), issuers, archives(d.services), show)
		})
		summary := fmt.Sprintf("%s: exported %d records", scope.From(ctx).Tenant, exported.Records)
		if err := done(err, summary); err != nil || len(exported.LeftOut) == 0 {
			return err
		}
		fmt.Fprintln(os.Stderr, strings.Join(exported.LeftOut, "\n"))
		return fmt.Errorf("the export has all but %d that cannot be read%s", len(exported.LeftOut), exported.note)
	})
}

// checkFile refuses to replace another tenant's export.
func (e Export) checkFile(tenant string) error {
	if info, err := os.Stat(e.File); e.File == "-" || err != nil || !info.Mode().IsRegular() {
		return nil // Saving it finds what else is wrong.
	}
	old, err := os.Open(e.File)
	if err != nil {
		return fmt.Errorf("cannot tell whose export would be replaced: %w", err)
	}
	defer func() { _ = old.Close() }()
	header, err := archive.ReadHeader(old)
	if err == nil && header.Tenant != "" && header.Tenant != tenant {
		const problem = "%s is an export of %q, and not of %q, so it is left as it was; name another file, or remove it first"
		return fmt.Errorf(problem, e.File, header.Tenant, tenant)
	}
	return err
}

// saved is an export, and what there is to say about its place.
type saved struct {
	archive.Exported
	note string
}

type exporter func(io.Writer) (archive.Exported, error)

func (e Export) save(export exporter) (s saved, err error) {
	if e.File == "-" {
		s.Exported, err = export(os.Stdout)
		return s, err
	}
	old, err := os.Stat(e.File)
	if errors.Is(err, os.ErrNotExist) {
		return replaceFile(e.File, 0, export)
	}
	if err != nil {
		return s, err
	}
	if old.Mode().IsRegular() {
		// A link stays, and the file behind it is replaced.
		path, err := filepath.EvalSymlinks(e.File)
		if err != nil {
			return s, err
		}
		return replaceFile(path, old.Size(), export)
	}
	pipe, err := os.OpenFile(e.File, os.O_WRONLY, 0)
	if err != nil {
		return s, err
	}
	s.Exported, err = export(pipe)
	return s, errors.Join(err, pipe.Close())
}

// replaceFile exports beside a file of some size, and then decides whether to take its place.
func replaceFile(path string, oldSize int64, export exporter) (s saved, err error) {
	out, err := os.CreateTemp(filepath.Dir(path), ".marina-export-*")
	if err != nil {
		return s, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err)) // without the temporary name
	}
	defer os.RemoveAll(out.Name())
	s.Exported, err = export(out)
	size, seekErr := out.Seek(0, io.SeekCurrent)
	if err := errors.Join(err, seekErr, out.Sync(), out.Close()); err != nil {
		return s, err
	}
	switch {
	case len(s.LeftOut) > 0 && oldSize > 0:
		// The old file may have the only good copy of what is left out.
		s.note = fmt.Sprintf("; it is in %s.partial, and %[1]s is as it was", path)
		path += ".partial"
	case s.Records == 0 && oldSize > size:
		return s, fmt.Errorf("the tenant has no records here, so %s is left as it was; remove it first if that is right", path)
	}
	return s, os.Rename(out.Name(), path)
}
