// Command marina serves a multi-tenant REST API for boats, the loads they
// carry and their owners.
package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/marina-freight/marina/internal/app"
	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/profile"
)

const description = `A multi-tenant REST API for boats, the loads they carry and their owners.

Examples:

  marina dev                      serve everything on 127.0.0.1:8080
  marina dev --demo               the same, with a sample fleet
  marina dev --profile freight    serve one of the course APIs
  marina token captain            print a development token
  marina manifest cargo.xlsx      create loads from a spreadsheet
  marina export backup.jsonl      save the data

Each flag can also be set by its MARINA_* variable.`

type commands struct {
	Dev         dev          `cmd:"" help:"Run every service in one process, with a development sign-in."`
	Token       token        `cmd:"" help:"Print a development token."`
	Manifest    app.Manifest `cmd:"" help:"Create loads from a spreadsheet, on a running installation."`
	Tenants     app.Tenants  `cmd:"" help:"List, add, suspend, resume or erase tenants, on a running installation."`
	Serve       serve        `cmd:"" help:"Run one service."`
	DevProvider devProvider  `cmd:"" help:"Run the development provider alone. It signs in anyone."`
	Check       app.Check    `cmd:"" help:"List what is wrong or pending in a tenant's data."`
	Export      app.Export   `cmd:"" help:"Write a tenant as JSON Lines."`
	Import      app.Import   `cmd:"" help:"Read an export into a tenant."`
	Erase       app.Erase    `cmd:"" help:"Remove all of a departed tenant's data."`
	Upgrade     upgrade      `cmd:"" help:"Say which format the store has, finish an upgrade, or go back."`
	Shard       app.Shard    `cmd:"" help:"Shard the collections in MongoDB, or move tenants to a shard."`
	Smoke       app.Smoke    `cmd:"" help:"Create, assign and delete on a running installation."`
	Version     version      `cmd:"" help:"Print the version."`
}

func main() {
	leaveHeadroom()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Args = append(os.Args[:1], withUsualSpellings(os.Args[1:])...)
	command := kong.Parse(&commands{},
		kong.Name("marina"), kong.Description(description), kong.DefaultEnvars("MARINA"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Vars{"profiles": strings.Join(profile.Names(), ", ")},
		kong.BindTo(ctx, (*context.Context)(nil)))
	command.FatalIfErrorf(app.CheckEmptySettings(command))
	if err := command.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "marina:", strings.ReplaceAll(err.Error(), "\n", "; "))
		os.Exit(1)
	}
}

// withUsualSpellings lets help and the version be asked for as other programs do.
func withUsualSpellings(args []string) []string {
	switch {
	case len(args) == 0:
		return []string{"--help"}
	case args[0] == "help":
		return slices.Concat(args[1:], []string{"--help"})
	case slices.Contains([]string{"--version", "-version", "-v", "-V"}, args[0]):
		return []string{"version"}
	}
	return args
}

type dev struct{ app.Dev }

func (c dev) Run(ctx context.Context) error {
	return runUntilSignal(ctx, "marina", c.Serving, func(ctx context.Context) (*app.Process, error) {
		p, err := c.Start(ctx)
		if err == nil {
			fmt.Println(c.Banner(p))
		}
		return p, err
	})
}

type serve struct{ app.Serve }

func (c serve) Run(ctx context.Context) error {
	return runUntilSignal(ctx, "marina-"+c.Service, c.Serving, c.Start)
}

type devProvider struct{ app.Provider }

func (c devProvider) Run(ctx context.Context) error {
	return runUntilSignal(ctx, "marina-dev-provider", c.Serving, c.Start)
}

func runUntilSignal(
	ctx context.Context, name string, options app.Serving, start func(context.Context) (*app.Process, error),
) error {
	// A quiet heap is a few megabytes, with which the collector would hardly rest. This
	// counts as heap and takes no memory. A higher GOGC would also multiply a large heap.
	ballast := make([]byte, 4<<20)
	defer runtime.KeepAlive(ballast)
	flush, err := options.Observe(ctx, name)
	if err != nil {
		return err
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
		defer cancel()
		flush(ctx)
	}()
	p, err := start(ctx)
	if err != nil {
		return err
	}
	<-ctx.Done()
	return p.Stop(ctx)
}

type upgrade struct{ app.Upgrade }

// Run keeps to one core. It works beside a service, whose requests would wait while the collector had the others.
func (c upgrade) Run(ctx context.Context) error {
	runtime.GOMAXPROCS(1)
	return c.Upgrade.Run(ctx)
}

type token struct {
	Sub  string        `arg:"" help:"User id to sign in as."`
	Role string        `placeholder:"ROLE" help:"One of viewer, dispatcher, admin."`
	URL  string        `default:"http://localhost:8080" help:"Address of the tenant."`
	TTL  time.Duration `default:"1h" help:"Life of the token. --ttl=-1h gives an expired one."`
}

func (c token) Run(ctx context.Context) error {
	signed, err := devprovider.Token(ctx, c.URL, c.Sub, c.Role, c.TTL)
	if err == nil {
		fmt.Println(signed)
	}
	return err
}

type version struct{}

func (version) Run() error {
	_, err := fmt.Println("marina", app.Version(), runtime.Version(), runtime.GOOS+"/"+runtime.GOARCH)
	return err
}

// leaveHeadroom has the collector aim at three quarters of GOMEMLIMIT. The chart can set that only to the
// pod's whole limit, of which Go counts neither the program's own pages nor SQLite's memory.
func leaveHeadroom() {
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		debug.SetMemoryLimit(limit / 4 * 3)
	}
}
