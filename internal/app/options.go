package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/pkg/store/sqlite"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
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

// Serving has the flags of every command that answers requests.
type Serving struct {
	Profile        string   `default:"unified" placeholder:"NAME" help:"API of the tenants that name none: ${profiles}."`
	TrustedProxies []string `placeholder:"CIDR" help:"Proxies whose X-Forwarded-* headers are believed."`
	MaxInFlight    int      `default:"1024" help:"Requests in progress at which more are shed. One tenant gets half."`
	LogLevel       string   `default:"info" enum:"debug,info,warn,error" help:"One of ${enum}. At info, each request is logged."`
	LogFormat      string   `default:"auto" enum:"auto,text,json" help:"One of ${enum}. Auto is text on a terminal."`
	Pprof          bool     `help:"Serve /debug/pprof beside the metrics."`
}

// Observe sets up the process's logs and traces, and returns the function that flushes them.
func (s Serving) Observe(ctx context.Context, name string) (func(context.Context), error) {
	var level slog.Level
	if err := level.UnmarshalText([]byte(s.LogLevel)); err != nil {
		return nil, err
	}
	forPeople := s.LogFormat == "text" || (s.LogFormat == "auto" && term.IsTerminal(int(os.Stderr.Fd())))
	logs := telemetry.NewLogWriter(os.Stderr)
	slog.SetDefault(telemetry.NewLogger(logs, level, forPeople))
	flushTraces, err := telemetry.StartTracing(ctx, name, Version())
	return func(ctx context.Context) {
		_ = flushTraces(ctx) // a collector that is down is no reason to fail
		logs.Flush()
	}, err
}

// front reads the tenants. Unless needOIDC says why not, they may use the
// development provider at devURL.
func (s Serving) front(storage Storage, devURL, needOIDC string) (*web.Front, error) {
	if storage.Timeout <= 0 || s.MaxInFlight < 2 {
		return nil, fmt.Errorf("--timeout must be above 0 and --max-in-flight above 1, not %s and %d",
			storage.Timeout, s.MaxInFlight)
	}
	usual, err := profile.Named(s.Profile)
	if err != nil {
		return nil, err
	}
	f := &web.Front{
		Verifier: auth.NewVerifier(http.DefaultTransport, devURL),
		Deadline: requestDeadline(storage.Timeout),
		Capacity: s.MaxInFlight,
	}
	for _, given := range s.TrustedProxies {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(given))
		if addr, notAddr := netip.ParseAddr(strings.TrimSpace(given)); notAddr == nil {
			prefix, err = addr.Prefix(addr.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--trusted-proxies: %q is not an address or a range such as 10.0.0.0/8", given)
		}
		f.Proxies = append(f.Proxies, prefix)
	}
	f.Tenants, err = tenant.Open(storage.Config, tenant.Rules{Profile: usual, NeedOIDC: needOIDC})
	return f, err
}

// open opens one service's database, waiting as long as told for MongoDB to answer.
func (s Storage) open(ctx context.Context, service string, wait time.Duration) (store.Driver, error) {
	if s.MongoDB == "" {
		driver, err := sqlite.Open(ctx, filepath.Join(s.Data, service+".db"))
		if err != nil {
			return nil, fmt.Errorf("cannot keep data in %s: %w", s.Data, err)
		}
		return driver, nil
	}
	driver, err := mongodb.Open(s.MongoDB)
	if err != nil {
		return nil, err
	}
	until := time.Now().Add(wait)
	for {
		err := ping(ctx, driver, s.Timeout)
		if err == nil {
			return driver, nil
		}
		if errors.Is(err, mongodb.ErrSignIn) {
			// This is waited out too, as a new server may not have its user yet.
			err = fmt.Errorf("%s: %w", s.place(), err)
		} else {
			err = fmt.Errorf("cannot reach %s: %w", s.place(), err)
		}
		if ctx.Err() != nil || time.Now().After(until) {
			_ = driver.Close(ctx) // the first error is the one that explains
			return nil, err
		}
		slog.WarnContext(ctx, "waiting for MongoDB", "error", err)
		time.Sleep(time.Second)
	}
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
	address, _, _ = strings.Cut(address, "?")
	return "MongoDB at " + strings.TrimSuffix(address[strings.LastIndex(address, "@")+1:], "/")
}
