// Package process_test tests the real program, as processes on loopback.
package process_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

func shell(t *testing.T, script string, env ...string) string {
	t.Helper()
	rig.Need(t, "curl")
	cmd := exec.CommandContext(t.Context(), rig.Need(t, "bash"), "-euo", "pipefail", "-c", script)
	cmd.Dir, cmd.Env = rig.Root(), append(os.Environ(), append(env, "no_proxy=*")...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\nfailed: %v\n%s", script, err, out)
	}
	return string(out)
}

func TestTheReadmeExampleRunsAndSurvivesAKill(t *testing.T) { runTheReadmeExample(t, rig.SQLite(t)) }

func runTheReadmeExample(t *testing.T, storage rig.Storage) {
	example := regexp.MustCompile("(?s)## Example\n.*?```sh\n(.*?)```.*?```json\n(.*?)\n```").
		FindStringSubmatch(rig.ReadFile("README.md"))
	server, anyone := rig.SpawnDev(t, storage, "MARINA_DEMO=true")
	script := strings.NewReplacer("localhost:8080", strings.TrimPrefix(anyone.Address, "http://"),
		"go run ./cmd/marina", rig.Tool("marina")).Replace(example[1])
	varying := regexp.MustCompile(`"id": ?"[\w-]+"|\d{9,}|\s|[\d-]+T[\d:]+Z`)
	shell(t, script, "MARINA_URL="+anyone.Address)
	// It can be pasted again. On a busy machine, the history may need longer than it waits.
	rig.Eventually(t, time.Minute, func() error {
		got := shell(t, script, "MARINA_URL="+anyone.Address)
		for answer := range strings.SplitSeq(example[2], "\n\n") {
			if strings.Count(varying.ReplaceAllString(got, ""), varying.ReplaceAllString(answer, "")) != 1 {
				return fmt.Errorf("it prints %s\nwant once %s", got, answer)
			}
		}
		return nil
	})

	token := anyone.Token("captain", time.Hour)
	server.Kill()
	_, anyone = rig.SpawnDev(t, storage)
	boat := anyone.Bearer(token).Get("/boats?name=sea+witch").Want(200)
	rig.Equal(t, "the load's carrier",
		anyone.Get("/loads/"+boat.Text("boats", "loads", "id")).Want(200).Text("carrier", "id"), boat.Text("boats", "id"))
}

func TestTheBannersCurlLineWorks(t *testing.T) {
	for name, c := range map[string]struct{ tenants, want string }{
		"no tenants file": {"", `{"boats":[],"total":0}`},
		"members only":    {"tenants: [{id: a, hosts: [a.example], profile: music, access: members}]", `{"playlists":[]}`},
	} {
		t.Run(name, func(t *testing.T) {
			storage := rig.SQLite(t)
			if c.tenants != "" {
				storage = rig.WithTenants(t, storage, c.tenants)
			}
			server, anyone := rig.SpawnDev(t, storage)
			var line string
			rig.Eventually(t, 10*time.Second, func() error {
				banner := server.Output()
				line = regexp.MustCompile(`curl .*`).FindString(banner)
				if line == "" || !strings.Contains(banner, anyone.Address) || !strings.Contains(banner, storage.Data) {
					return fmt.Errorf("the banner is %q", banner)
				}
				return nil
			})
			rig.Equal(t, "output", shell(t, line), c.want)
		})
	}
}

func TestABadStartIsOneClearLine(t *testing.T) {
	busy := rig.Must(net.Listen("tcp", "127.0.0.1:0"))
	defer busy.Close()
	file := rig.WithTenants(t, rig.SQLite(t), "tenants:\n  - id: a\n    host: [a]\n").Config
	t.Setenv("MARINA_DATA", t.TempDir())
	t.Setenv("MARINA_LISTEN", "127.0.0.1:0")
	t.Setenv("MARINA_TIMEOUT", "200ms")
	for args, want := range map[string]string{
		"dev --listen " + busy.Addr().String():                                "in use); choose another address with --listen",
		"dev --data " + file + "/x":                                           "cannot keep data in " + file + "/x",
		"dev --mongodb localhost":                                             "the MongoDB URI is not valid",
		"dev --mongodb mongodb://a:hunter2%@127.0.0.1":                        "percent-encoded",
		"dev --mongodb mongodb://a:hunter2@" + rig.FreeAddress():              "cannot reach MongoDB at 127.0.0.1",
		"dev --mongodb mongodb://a:hunter2@h/?tlsCAFile=/no/ca.pem":           "cannot be read: open /no/ca.pem",
		"dev --mongodb mongodb://a:hunter2@h/?tlsCAFile=" + file:              "CA file does not contain",
		"dev --mongodb mongodb://a:hunter2@h/?maxPoolSize=many":               "maxPoolSize",
		"dev --mongodb mongodb://a:x/hunter2@h":                               "percent-encoded",
		"dev --mongodb a:hunter2@h":                                           "percent-encoded",
		"dev --profile fright":                                                "choose one of unified, freight",
		"dev --config " + file:                                                "line 3: tenants[0].host: is not a known key",
		"dev --listen 0.0.0.0:0":                                              "--allow-remote",
		"serve boats":                                                         "set MARINA_INTERNAL_SECRET",
		"serve boats --internal-secret " + rig.Secret:                         "add loads=URL to --peers",
		"serve owners --peers boats=http://b --internal-secret " + rig.Secret: "no identity provider",
		"token me --url http://" + rig.FreeAddress():                          "is marina dev running?",
	} {
		out, code := rig.Run(t, strings.Fields(args)...)
		if code == 0 || strings.Count(out, "\n") != 1 || !strings.Contains(out, want) || strings.Contains(out, "hunter2") {
			t.Errorf("marina %s exited with %d and said %q; want one line with %q", args, code, out, want)
		}
	}
}

func TestHelpAndVersionInTheirUsualSpellings(t *testing.T) {
	for args, want := range map[string]string{
		"help": "Usage: marina <command>", "-h": "Usage: marina <command>", "help erase": "Usage: marina erase",
		"--version": "marina ", "-v": "marina ", "version": "marina ",
	} {
		if out, code := rig.Run(t, strings.Fields(args)...); code != 0 || !strings.HasPrefix(out, want) {
			t.Errorf("marina %s exited with %d and said %q", args, code, out)
		}
	}
}

func TestEveryPublicPortAnswersAHealthCheckByAddress(t *testing.T) {
	storage := rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: a, hosts: [a]}]")
	c := rig.NewCluster(t, storage, 1, rig.Services(), "MARINA_DRAIN_DELAY=1m")
	for _, replicas := range c.Replicas {
		rig.NewClient(t, "http://"+replicas[0].Public).Get("/healthz").Want(200)
	}
	boats := c.Replicas["boats"][0]
	boats.Terminate()
	rig.Eventually(t, 10*time.Second, func() error {
		if r := rig.NewClient(t, "http://"+boats.Public).Get("/healthz"); r.Status != 503 {
			return fmt.Errorf("while it drains: %s", r)
		}
		return nil
	})
}

func TestTokenCommand(t *testing.T) {
	_, anyone := rig.SpawnDev(t, rig.WithTenants(t, rig.SQLite(t), "tenants: [{id: north, hosts: [north.localhost]}]"))
	host := strings.Replace(anyone.Address, "http://127.0.0.1", "north.localhost", 1)
	for ttl, status := range map[string]int{"1h": 200, "-1h": 401} {
		token, _ := rig.Run(t, "token", "me", "--url", "http://"+host, "--ttl="+ttl)
		anyone.Host(host).Bearer(strings.TrimSpace(token)).Get("/owners/me").Want(status)
	}
}

func TestSIGTERMLetsARequestFinish(t *testing.T) {
	server, anyone := rig.SpawnDev(t, rig.SQLite(t))
	address, body := strings.TrimPrefix(anyone.Address, "http://"), rig.BoatBody(`"loads":[`+anyone.NewLoad()+`]`)
	conn := rig.Must(net.Dial("tcp", address))
	defer conn.Close()
	reply := bufio.NewReader(conn)
	rig.Must(fmt.Fprintf(conn,
		"POST /boats HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\n"+
			"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", anyone.Token("me", time.Hour), len(body)))
	rig.Equal(t, "first line", rig.Must(reply.ReadString('\n')), "HTTP/1.1 100 Continue\r\n")

	server.Terminate()
	rig.Eventually(t, 10*time.Second, func() error {
		if r := anyone.Get("/readyz"); r.Status != 0 {
			return fmt.Errorf("the port is still open: %s", r)
		}
		return nil
	})
	rig.Must(io.WriteString(conn, body))
	if rest := string(rig.Must(io.ReadAll(reply))); !strings.Contains(rest, "201 Created") {
		t.Errorf("got %q", rest)
	}
	rig.Equal(t, "exit code", server.Exit(t, 30*time.Second), 0)
}
