package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/marina-freight/marina/internal/archive"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/service"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/tenant"
)

// bulkTimeout is the least time for an operation on thousands of documents.
const bulkTimeout = 2 * time.Minute

// Target has the flags of a command that works on one tenant's data.
type Target struct {
	Storage
	Tenant string `placeholder:"ID" help:"The tenant, if there is more than one."`
}

// with runs the services with no public port and no recovery, so that the
// work goes through their own code. Owners come first, as others refer to them.
// Data that must exist is opened as it is found, which needs no right to write.
func (t Target) with(ctx context.Context, mustExist bool, work func(context.Context, []*service.Service) error) error {
	tenants, err := tenant.Open(t.Config, tenant.Rules{})
	if err != nil {
		return err
	}
	ids := tenants.IDs()
	if t.Tenant == "" && len(ids) == 1 {
		t.Tenant = ids[0]
	}
	if !slices.Contains(ids, t.Tenant) {
		return fmt.Errorf("choose a tenant with --tenant, and its file with --config; the tenants are: %s",
			strings.Join(ids, ", "))
	}
	if _, err := os.Stat(filepath.Join(t.Data, api.Owners+".db")); mustExist && t.MongoDB == "" && err != nil {
		return fmt.Errorf("there is no data in %s; name it with --data or --mongodb", t.Data)
	}
	var services map[string]*service.Service
	p, err := start(ctx, func(p *Process) (err error) {
		p.timeout, p.asFound = max(t.Timeout, bulkTimeout), mustExist
		services, err = p.openAll(ctx, t.Storage, nil)
		return err
	})
	if err != nil {
		return err
	}
	ordered := []*service.Service{services[api.Owners], services[api.Boats], services[api.Loads], services[api.Playlists]}
	return errors.Join(work(scope.With(ctx, scope.Scope{Tenant: t.Tenant}), ordered), p.Stop(ctx))
}

func archives(services []*service.Service) (all []store.Archive) {
	for _, s := range services {
		all = append(all, s.Archives...)
	}
	return all
}

// Check audits a tenant's references across the services.
type Check struct {
	Target
	Repair bool `help:"Mend what is found."`
}

// Run lists what is wrong or pending, and fails if any of it is left.
func (c Check) Run(ctx context.Context) error {
	return c.with(ctx, true, func(ctx context.Context, services []*service.Service) error {
		found, left := 0, 0
		report := func(f saga.Finding) {
			found++
			if !c.Repair {
				left++
				fmt.Println(f.Problem)
			} else if err := f.Repair(ctx); err != nil {
				left++
				fmt.Printf("%s; not mended: %v\n", f.Problem, err)
			} else {
				fmt.Printf("%s; %s\n", f.Problem, f.Remedy)
			}
		}
		for _, s := range services {
			for _, audit := range s.Audits {
				if err := audit(ctx, report); err != nil {
					return err
				}
			}
		}
		switch {
		case left > 0 && c.Repair:
			return fmt.Errorf("%d mended, and %d not", found-left, left)
		case left > 0:
			return fmt.Errorf("%d wrong or pending; --repair mends all that can be read", left)
		case found > 0:
			fmt.Printf("%s: %d mended\n", scope.From(ctx).Tenant, found)
		default:
			fmt.Printf("%s: nothing is wrong or pending\n", scope.From(ctx).Tenant)
		}
		return nil
	})
}

// Export writes a tenant as JSON Lines.
type Export struct {
	File string `arg:"" optional:"" default:"-" help:"File to write, or - for standard output."`
	Target
}

// Run replaces the file only once the export has all that can be read.
func (e Export) Run(ctx context.Context) error {
	return e.with(ctx, true, func(ctx context.Context, services []*service.Service) (err error) {
		out := os.Stdout
		if e.File != "-" {
			if out, err = os.CreateTemp(filepath.Dir(e.File), ".marina-export-*"); err != nil {
				return err
			}
			defer os.RemoveAll(out.Name())
		}
		show, done := progress()
		exported, err := archive.Export(ctx, out, archives(services), show)
		if e.File != "-" {
			if err = errors.Join(err, out.Sync(), out.Close()); err == nil {
				err = os.Rename(out.Name(), e.File)
			}
		}
		summary := fmt.Sprintf("%s: exported %d records", scope.From(ctx).Tenant, exported.Records)
		if err := done(err, summary); err != nil || len(exported.LeftOut) == 0 {
			return err
		}
		fmt.Fprintln(os.Stderr, strings.Join(exported.LeftOut, "\n"))
		return fmt.Errorf("the export has all but %d that cannot be read", len(exported.LeftOut))
	})
}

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
	return i.with(ctx, false, func(ctx context.Context, services []*service.Service) error {
		show, done := progress()
		added, records, err := archive.Import(ctx, file, archives(services), show)
		const summary = "%s: imported %d records; %d were there already"
		return done(err, fmt.Sprintf(summary, scope.From(ctx).Tenant, added, records-added))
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
		return nil, nil, err
	}
	discard = func() { _ = spool.Close(); _ = os.Remove(spool.Name()) }
	if _, err = io.Copy(spool, file); err != nil {
		discard()
	}
	return spool, discard, err
}

// progress keeps a line up to date if standard error is a terminal. Done
// replaces it with the summary, unless there is an error, which it returns.
func progress() (show archive.Progress, done func(error, string) error) {
	const erase = "\r\x1b[K"
	terminal := term.IsTerminal(int(os.Stderr.Fd()))
	show = func(stage string, records int) {
		if terminal && records%1000 == 0 {
			fmt.Fprintf(os.Stderr, "%s%s: %d records", erase, stage, records)
		}
	}
	return show, func(err error, summary string) error {
		if terminal {
			fmt.Fprint(os.Stderr, erase)
		}
		if err == nil {
			fmt.Fprintln(os.Stderr, summary)
		}
		return err
	}
}
