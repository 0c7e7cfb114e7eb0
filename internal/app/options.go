package app

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/marina-freight/marina/pkg/auth"
	"github.com/marina-freight/marina/pkg/profile"
	"github.com/marina-freight/marina/pkg/telemetry"
	"github.com/marina-freight/marina/pkg/tenant"
	"github.com/marina-freight/marina/pkg/web"
)

// Serving has the flags of every command that answers requests.
type Serving struct {
	Profile        string   `default:"unified" placeholder:"NAME" help:"API of the tenants that name none: ${profiles}."`
	Units          []string `placeholder:"kg,m3" help:"Units of the tenants that name none: kg, t or lb, and l, m3 or ft3."`
	TrustedProxies []string `placeholder:"CIDR" help:"Proxies whose X-Forwarded-* headers are believed."`
	WebhookAllow   []string `placeholder:"CIDR" help:"Addresses that webhooks may reach besides the public ones."`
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
	units, err := tenant.ParseUnits(s.Units)
	if err != nil {
		return nil, fmt.Errorf("--units: %w", err)
	}
	f := &web.Front{
		Verifier: auth.NewVerifier(http.DefaultTransport, devURL),
		Deadline: requestDeadline(storage.Timeout),
		Capacity: s.MaxInFlight,
	}
	f.Proxies, err = parseRanges("--trusted-proxies", s.TrustedProxies)
	if err != nil {
		return nil, err
	}
	f.Tenants, err = tenant.Open(storage.Config, tenant.Rules{Profile: usual, Units: units, NeedOIDC: needOIDC})
	return f, err
}

func parseRanges(flag string, texts []string) (ranges []netip.Prefix, err error) {
	for _, given := range texts {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(given))
		if addr, notAddr := netip.ParseAddr(strings.TrimSpace(given)); notAddr == nil {
			prefix, err = addr.Prefix(addr.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %q is not an address or a range such as 10.0.0.0/8", flag, given)
		}
		ranges = append(ranges, prefix)
	}
	return ranges, nil
}
