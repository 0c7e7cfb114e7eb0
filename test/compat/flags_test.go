package compat_test

import (
	"cmp"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/test/rig"
)

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z-]+(?: [a-z]+)?)(?: [<\[.]\S+)*  +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +--([a-z-]+)(?:=(\S+))?.*$`)
	// The help shows a default in the place of the value, or else in the text.
	defaultInText = regexp.MustCompile(`\(default: [^)]+\)`)
	placeholder   = regexp.MustCompile(`^[A-Z=,.]+$`)
)

// help returns that of a program or of its command, with no line wrapped.
func help(t *testing.T, command ...string) string {
	return run(t, "", "env", slices.Concat([]string{"COLUMNS=500"}, command, []string{"--help"})...)
}

// defaults returns each flag that a command's help lists, with its default if it has one.
func defaults(t *testing.T, program, command string) map[string]string {
	flags := map[string]string{}
	for _, line := range flagLine.FindAllStringSubmatch(help(t, append([]string{program}, strings.Fields(command)...)...), -1) {
		flags[line[1]] = cmp.Or(defaultInText.FindString(line[0]), placeholder.ReplaceAllString(line[2], ""))
	}
	return flags
}

// commands returns those that a program's help lists.
func commands(t *testing.T, program string) (names []string) {
	for _, line := range commandLine.FindAllStringSubmatch(help(t, program), -1) {
		names = append(names, line[1])
	}
	return names
}

// samples is what to give each command. It covers today's program, so that it is ready for the next release.
type samples struct {
	// flags has values by a flag's name, or by "COMMAND NAME" where a command needs its own.
	flags     map[string][]string
	arguments map[string][]string
}

// newSamples starts what the values name, as a program that has a release's services and format.
func newSamples(t *testing.T, program string, released release) samples {
	const tenants = "tenants: [{id: north, hosts: ['*'], profile: unified}]"
	embedded := rig.WithTenants(t, rig.SQLite(t), tenants)
	_, server := rig.SpawnDevOf(t, program, embedded)
	mongodb := rig.WithTenants(t, rig.NeedMongoDB(t), tenants)
	_, onMongoDB := rig.SpawnDevOf(t, program, mongodb)
	onMongoDB.NewLoad()
	server.NewLoad()
	everyService := strings.Join(released.services(), "="+server.Address+",") + "=" + server.Address + "/"
	flags := map[string][]string{
		"listen": {rig.FreeAddress()}, "admin-listen": {rig.FreeAddress()}, "internal-listen": {rig.FreeAddress()},
		"data": {embedded.Data}, "mongodb": {"", mongodb.MongoDB}, "config": {embedded.Config}, "tenant": {"north"},
		"timeout": {"1m", "20500ms"}, "drain-delay": {"0s", "1ms"}, "store-wait": {"0", "1m"}, "ttl": {"1h", "-1h"},
		"profile": releasedProfiles, "max-in-flight": {"1024", "2"}, "trusted-proxies": {"10.0.0.0/8, ::1", "192.168.0.1"},
		"log-level": {"debug", "info", "warn", "error"}, "log-format": {"auto", "text", "json"},
		"pprof": {"true", "false"}, "demo": {"false", "true"}, "allow-remote": {"true", "false"}, "repair": {"false", "true"},
		"internal-secret": {"sixteen-letters.", rig.Secret + ",sixteen-letters."}, "signing-secret": {"sixteen-letters."},
		"peers": {everyService}, "services": {everyService}, "dev-provider": {server.Address + "/"},
		"url": {server.Address}, "token": {server.Token("captain", time.Hour), ""},

		"units": {"kg,m3", "t,l", "lb,ft3"}, "webhook-allow": {"10.1.0.0/16", "::1"}, "no-history": {"false", "true"},
		"role": {"viewer", "dispatcher", "admin"}, "erase tenant": {"departed"}, "yes": {"true"},
		"dry-run": {"true", "false"}, "skip-bad": {"false", "true"}, "sheet": {""}, "column": {"item=Goods", "origin="},
		"unit": {"weight=lb,volume=ft3"}, "dates": {"dmy", "mdy"}, "decimal": {"comma", "point"}, "charset": {"cp1250"},

		"strict": {"false", "true"}, "set": {"origin=Oslo"}, "weight-per": {"line"}, "volume-per": {"line"},
		"hidden": {"skip", "read"}, "sums": {"skip", "read"}, "unweighed": {"accept", "refuse"}, "stated-weight": {"ignore"},
		"through": {"south"}, "to": {"one", "two"},
		"finish": {"true", "false"}, "back": {"false", "true"}, "upgrade timeout": {"1s"},
		"keep": {"all"}, "update": {"true", "false"}, "replaces": {""},
		"host": {"own.test"}, "settings": {rig.Open},
	}
	return samples{flags, map[string][]string{
		"serve":    released.services(),
		"token":    {"captain"},
		"export":   {filepath.Join(t.TempDir(), "export.jsonl"), "-"},
		"import":   {rig.File(t, strings.Replace(released.archive(), "default", "north", 1))},
		"manifest": {rig.File(t, rig.Manifest("a", 2))},
	}}
}

// startOperator starts a server for a command that calls one. It returns what gives each run a tenant of its own.
func (s samples) startOperator(t *testing.T, program, command string) func(*exec.Cmd) *exec.Cmd {
	storage := rig.WithTenants(t, rig.SQLite(t), rig.OperatorOnLoopback)
	storage.Timeout = 5 * time.Second // An erasure waits that long.
	_, anyone := rig.SpawnDevOf(t, program, storage)
	token := anyone.RoleToken("operator", "admin")
	s.flags[command+" url"], s.flags[command+" token"] = []string{anyone.Address}, []string{token}
	return func(cmd *exec.Cmd) *exec.Cmd {
		id := strings.ToLower(rig.Name())
		if command != "tenants add" {
			anyone.Bearer(token).Put("/tenants/"+id, `{"suspended":true}`).Want(201)
		}
		cmd.Args, cmd.Stdin = append(cmd.Args, id), strings.NewReader(id+"\n")
		return cmd
	}
}

func (s samples) values(command, flag string) []string {
	if own := s.flags[command+" "+flag]; own != nil {
		return own
	}
	return s.flags[flag]
}

// invocation is one way to run a command.
type invocation struct {
	args  []string
	flags map[string]string
}

func (i invocation) withFlags(program string) *exec.Cmd {
	cmd := exec.Command(program, i.args...)
	for name, value := range i.flags {
		cmd.Args = append(cmd.Args, "--"+name+"="+value)
	}
	return cmd
}

func (i invocation) withVariables(program string) *exec.Cmd {
	cmd := exec.Command(program, i.args...)
	cmd.Env = os.Environ()
	for name, value := range i.flags {
		cmd.Env = append(cmd.Env, "MARINA_"+strings.ToUpper(strings.ReplaceAll(name, "-", "_"))+"="+value)
	}
	return cmd
}

// wantAccepted wants a server to become ready where it was told to, and any command to exit with 0.
func (i invocation) wantAccepted(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	c := rig.Spawn(t, cmd)
	if address := cmp.Or(i.flags["admin-listen"], i.flags["listen"]); address != "" {
		c.Await(t, "http://"+address+"/readyz")
		c.Terminate()
	}
	if code := c.Exit(t, time.Minute); code != 0 {
		t.Errorf("%s exited with %d:\n%s", cmd, code, c.Output())
	}
}

// invocations gives a command all its flags at once, until each sample has been used.
func (s samples) invocations(t *testing.T, command string, flags []string) []invocation {
	arguments := s.arguments[command]
	rounds := max(1, len(arguments))
	for _, name := range flags {
		if s.values(command, name) == nil {
			t.Fatalf("newSamples has no value for %s --%s", command, name)
		}
		rounds = max(rounds, len(s.values(command, name)))
	}
	all := make([]invocation, rounds)
	for round := range all {
		all[round] = invocation{args: strings.Fields(command), flags: map[string]string{}}
		if len(arguments) > 0 {
			all[round].args = append(all[round].args, arguments[round%len(arguments)])
		}
		for _, name := range flags {
			values := s.values(command, name)
			all[round].flags[name] = values[round%len(values)]
		}
	}
	return all
}

// wantAccepted gives a program each command and flag that another lists.
func wantAccepted(t *testing.T, program, listedBy string, released release) {
	// Each program has stores of its own, since a release refuses one that has been migrated.
	s, names := newSamples(t, program, released), commands(t, listedBy)
	rig.Equal(t, "the help lists commands", slices.Contains(names, "serve"), true)
	for _, command := range names {
		t.Run(command, func(t *testing.T) {
			if command == "shard" {
				s.flags["shard mongodb"] = []string{rig.NewShards(t).Database(t).MongoDB}
			}
			complete := func(cmd *exec.Cmd) *exec.Cmd { return cmd }
			if strings.HasPrefix(command, "tenants ") {
				complete = s.startOperator(t, program, command)
			}
			before, after := defaults(t, listedBy, command), defaults(t, program, command)
			rig.Equal(t, "the command has flags", len(before) > 0, command != "version")
			for name, value := range before {
				rig.Equal(t, "the default of --"+name, after[name], value)
			}
			for _, i := range s.invocations(t, command, slices.Collect(maps.Keys(before))) {
				i.wantAccepted(t, complete(i.withFlags(program)))
				i.wantAccepted(t, complete(i.withVariables(program)))
			}
		})
	}
}

func TestEveryReleasedFlagIsAcceptedWithItsDefault(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, released release) {
		t.Run("then", func(t *testing.T) { wantAccepted(t, released.program(), released.program(), released) })
		t.Run("today", func(t *testing.T) { wantAccepted(t, today(), released.program(), released) })
	})
}

func TestTheSamplesAreReadyForTheNextRelease(t *testing.T) {
	t.Parallel()
	needHistory(t)
	wantAccepted(t, today(), today(), release{rig.Release{Format: store.LatestFormat}, rig.Root()})
}
