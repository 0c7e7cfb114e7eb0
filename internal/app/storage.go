package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v7"

	"github.com/marina-freight/marina/internal/pkg/retry"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/pkg/store/sqlite"
)

// Storage has the flags of every command that opens the data.
type Storage struct {
	Data    string        `default:"marina-data" placeholder:"DIR" help:"Folder of the embedded store (default: ${default})."`
	MongoDB string        `name:"mongodb" env:"MARINA_MONGODB" placeholder:"URI" help:"Keep the data in MongoDB instead."`
	Config  string        `placeholder:"FILE" help:"Tenants file. Without it, one tenant answers on every host."`
	Timeout time.Duration `default:"3.5s" help:"Time for one store operation or internal call. A request has three times that."`
}

// requestDeadline is the time for a request, given that for one store operation or internal call.
func requestDeadline(timeout time.Duration) time.Duration { return 3 * timeout }

// open opens one service's database, waiting as long as told for MongoDB to answer.
func (s Storage) open(ctx context.Context, service string, wait time.Duration) (store.Driver, error) {
	if s.MongoDB == "" {
		driver, err := sqlite.Open(ctx, filepath.Join(s.Data, service+".db"))
		if err != nil {
			return nil, fmt.Errorf("cannot keep data in %s: %w", s.Data, err)
		}
		return driver, nil
	}
	warn := func(err error, _ time.Duration) { slog.WarnContext(ctx, "waiting for MongoDB", "error", err) }
	return retry.Do(ctx, func() (store.Driver, error) { return s.connect(ctx) }, backoff.WithNotify(warn),
		backoff.WithBackOff(backoff.NewConstantBackOff(time.Second)), backoff.WithMaxElapsedTime(wait+time.Second))
}

// connect returns a MongoDB that answers. Any failure may pass but a mistake in the
// URI: DNS comes back, a file gets mounted, and a new server gets its user.
func (s Storage) connect(ctx context.Context) (store.Driver, error) {
	driver, err := mongodb.Open(s.MongoDB)
	_, noHosts := errors.AsType[*net.DNSError](err)
	_, noFile := errors.AsType[*fs.PathError](err)
	if noHosts || noFile {
		return nil, err
	}
	if err != nil {
		return nil, backoff.Permanent(err)
	}
	err = ping(ctx, driver, s.Timeout)
	if err == nil {
		return driver, nil
	}
	_ = driver.Close(ctx) // the first error is the one that explains
	if errors.Is(err, mongodb.ErrSignIn) {
		return nil, fmt.Errorf("%s: %w", s.place(), err)
	}
	return nil, fmt.Errorf("cannot reach %s: %w", s.place(), err)
}

func ping(ctx context.Context, driver store.Driver, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return driver.Ping(ctx)
}

// place says where the data is, without a password.
func (s Storage) place() string {
	if s.MongoDB == "" {
		folder, _ := filepath.Abs(s.Data) // opening it has shown any error
		return folder
	}
	_, address, _ := strings.Cut(s.MongoDB, "://")
	if hosts, _, _ := strings.Cut(address, "/"); strings.Contains(hosts, "@") {
		address = address[strings.LastIndex(hosts, "@")+1:]
	}
	address, _, _ = strings.Cut(address, "?")
	return "MongoDB at " + strings.TrimSuffix(address, "/")
}
