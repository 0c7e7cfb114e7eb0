// Package observability_test tests what an operator sees, with the real programs.
package observability_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func promtool(t *testing.T, input []byte, args ...string) {
	t.Helper()
	cmd := exec.Command(rig.Need(t, "promtool"), args...)
	cmd.Stdin = bytes.NewReader(input)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%s", cmd, err, out)
	}
}

func TestEachAlertFiresAndStaysQuiet(t *testing.T) {
	cases, manual := rig.ReadFile("test/observability/testdata/alerts.yaml"), rig.ReadFile("docs/observability.md")
	alerts := rig.ReadFile("charts/marina/files/alerts.yaml")
	for _, match := range regexp.MustCompile(`alert: (\w+)`).FindAllStringSubmatch(alerts, -1) {
		rig.Equal(t, match[1]+" fires, stays quiet, and is explained", []bool{
			strings.Contains(cases, "alertname: "+match[1]+"\n"),
			strings.Contains(cases, match[1]+", exp_alerts: []"), strings.Contains(manual, "`"+match[1]+"`"),
		}, "[true true true]")
	}
	promtool(t, nil, "test", "rules", "testdata/alerts.yaml")
}

func startPrometheus(t *testing.T, program string, c *rig.Cluster) rig.Client {
	var targets []string
	for _, replicas := range c.Replicas {
		targets = append(targets, fmt.Sprintf("%q", replicas[0].Admin))
	}
	folder, address := t.TempDir(), rig.FreeAddress()
	rig.Check(os.WriteFile(folder+"/config.yaml", fmt.Appendf(nil, `global: {scrape_interval: 500ms}
scrape_configs: [{job_name: marina, static_configs: [{targets: [%s], labels: {namespace: marina}}]}]`,
		strings.Join(targets, ", ")), 0o600))
	flags := []string{
		"--config.file=" + folder + "/config.yaml", "--storage.tsdb.path=" + folder, "--web.listen-address=" + address,
	}
	rig.Spawn(t, exec.Command(program, flags...)).
		Await(t, "http://"+address+"/-/ready")
	return rig.NewClient(t, "http://"+address)
}

// trouble makes one of everything that the dashboards show.
func trouble(c *rig.Cluster) {
	me := c.As("me")
	load := me.NewLoad()
	boat := me.NewBoat()
	me.Put(rig.Aboard(boat, load), "").Want(204)
	me.With("If-Match", `"stale"`).Delete("/loads/" + load).Want(412)
	c.Dock("north").Get("/loads")
	c.Bearer("forged").Get("/boats").Want(401)
	rig.Race(3, func(int) rig.Response { return c.Host("slow").Get("/loads") })
	c.Internal["loads"].Set(rig.Down)
	me.Delete("/boats/" + boat).Want(503)
	c.Internal["loads"].Set(rig.Up)
}

func TestEveryDashboardQueryReturnsData(t *testing.T) {
	program := rig.Need(t, "prometheus")
	tenants := "tenants: [{id: main, hosts: [marina.test]}, {id: slow, hosts: [slow], rate: {per_second: 1}}]"
	c := rig.NewCluster(t, rig.WithTenants(t, rig.MongoDB(t), rig.OperatorFile+tenants), 1, rig.OperatorsServices())
	c.Operator().Put("/tenants/north", "{}").Want(201)
	prometheus := startPrometheus(t, program, c)
	// This fails with no connection made, as loopback is not allowed.
	c.AsRole("me", "admin").Post("/webhooks", `{"url":"http://`+rig.FreeAddress()+`"}`).Want(201)

	var queries []string
	for _, path := range rig.Must(filepath.Glob(rig.Root() + "/charts/marina/files/dashboards/*.json")) {
		var board struct {
			Panels []struct{ Targets []struct{ Expr string } }
		}
		rig.Check(json.Unmarshal(rig.Must(os.ReadFile(path)), &board))
		for _, panel := range board.Panels {
			variables := strings.NewReplacer("$__rate_interval", "1m", "$namespace", "marina", "$tenant", ".*")
			for _, target := range panel.Targets {
				queries = append(queries, variables.Replace(target.Expr))
			}
		}
	}
	rig.Equal(t, "queries", len(queries), 37)
	// The alerts' own test makes up its series, so these must be shown to exist.
	queries = append(queries,
		regexp.MustCompile(`marina_\w+`).FindAllString(rig.ReadFile("charts/marina/files/alerts.yaml"), -1)...)
	queries = append(queries, `marina_sagas_total{event="recovered"}`,
		`max_over_time(marina_sagas_pending[1m]) > 0`, `max_over_time(marina_saga_oldest_age_seconds[1m]) > 1`)
	rig.Eventually(t, time.Minute, func() error {
		trouble(c)
		time.Sleep(time.Second)
		queries = slices.DeleteFunc(queries, func(query string) bool {
			samples := prometheus.Get("/api/v1/query?query="+url.QueryEscape(query)).Want(200).Texts("data", "result", "value")
			// A sample is a time and a value.
			return len(slices.DeleteFunc(samples, func(s string) bool { return s == "NaN" })) > len(samples)/2
		})
		if len(queries) > 0 {
			return errors.New("no data for:\n" + strings.Join(queries, "\n"))
		}
		return nil
	})

	manual := rig.ReadFile("docs/observability.md")
	for _, replicas := range c.Replicas {
		metrics := rig.NewClient(t, "http://"+replicas[0].Admin).Get("/metrics").Want(200).Body
		promtool(t, metrics, "check", "metrics")
		for _, name := range regexp.MustCompile(`# TYPE marina_(\w+)`).FindAllSubmatch(metrics, -1) {
			rig.Equal(t, string(name[1])+" is documented", strings.Contains(manual, "`"+string(name[1])+"`"), true)
		}
	}
}

func TestRandomRequestsAddNoSeries(t *testing.T) {
	_, anyone := rig.SpawnDev(t, rig.SQLite(t), "MARINA_LOG_LEVEL=warn")
	anyone.Unchecked = true // or it would fetch the OpenAPI document of each host
	random := rand.New(rand.NewPCG(1, 2))
	word := func() string { return fmt.Sprintf("x%x", random.Uint64()) }
	methods := []string{"GET", "POST", "PUT", "DELETE", "OPTIONS"}
	// send returns the number of series about requests.
	send := func(n int, prefixes ...string) int {
		for i := range n {
			method := append(methods, strings.ToUpper(word()))[random.IntN(len(methods)+1)]
			path := prefixes[i%len(prefixes)] + strings.Repeat("/"+word(), 1+random.IntN(3))
			if r := anyone.Host(word()+".test").Do(method, path, ""); r.Status == 0 || r.Status >= 500 {
				t.Fatal(r)
			}
		}
		return len(regexp.MustCompile(`(?m)^marina_(http|tenant|requests|token)_`).FindAll(anyone.Get("/metrics").Body, -1))
	}
	afterTen := send(10, "")
	rig.Equal(t, "series after 10,000 more", send(10_000, ""), afterTen)

	// Under real prefixes there is one set for each route that is hit.
	prefixes := []string{"/boats", "/loads", "/owners", "/songs"}
	afterAllRoutes := send(1000, prefixes...)
	rig.Equal(t, "series after 2,000 more", send(2000, prefixes...), afterAllRoutes)
	t.Logf("%d series for random paths, and %d with real prefixes", afterTen, afterAllRoutes)
}

func TestProfilingIsOptIn(t *testing.T) {
	dev := rig.Dev(rig.SQLite(t))
	rig.Start(t, dev).Get("/debug/pprof/heap").Want(404)
	dev.Pprof = true
	rig.Start(t, dev).Get("/debug/pprof/heap").Want(200)
}
