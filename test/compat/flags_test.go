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

	"github.com/marina-freight/marina/test/rig"
)

var (
	flagLine = regexp.MustCompile(`(?m)^ +--([a-z-]+)(?:=(\S+))?.*$`)
	// The help shows a default in the place of the value, or else in the text.
	defaultInText = regexp.MustCompile(`\(default: [^)]+\)`)
	placeholder   = regexp.MustCompile(`^[A-Z=,.]+$`)
)

// defaults returns each flag that a command's help lists, with its default if it has one.
func defaults(t *testing.T, program, command string) map[string]string {
	t.Setenv("COLUMNS", "500") // so that no line is wrapped
	flags := map[string]string{}
	for _, line := range flagLine.FindAllStringSubmatch(run(t, "", program, command, "--help"), -1) {
		flags[line[1]] = cmp.Or(defaultInText.FindString(line[0]), placeholder.ReplaceAllString(line[2], ""))
	}
	return flags
}

// samples returns values of every released flag, and the arguments of every released command.
func samples(t *testing.T, program string) (flags, arguments map[string][]string) {
	const tenants = "tenants: [{id: north, hosts: ['*'], profile: unified}]"
	embedded := rig.WithTenants(t, rig.SQLite(t), tenants)
	_, server := rig.SpawnDevOf(t, program, embedded)
	mongodb := rig.WithTenants(t, rig.NeedMongoDB(t), tenants)
	_, onMongoDB := rig.SpawnDevOf(t, program, mongodb)
	onMongoDB.NewLoad()
	server.NewLoad()
	everyService := strings.Join(releasedServices, "="+server.Address+",") + "=" + server.Address + "/"
	flags = map[string][]string{
		"listen": {rig.FreeAddress()}, "admin-listen": {rig.FreeAddress()}, "internal-listen": {rig.FreeAddress()},
		"data": {embedded.Data}, "mongodb": {"", mongodb.MongoDB}, "config": {embedded.Config}, "tenant": {"north"},
		"timeout": {"1m", "20500ms"}, "drain-delay": {"0s", "1ms"}, "store-wait": {"0", "1m"}, "ttl": {"1h", "-1h"},
		"profile": releasedProfiles, "max-in-flight": {"1024", "2"}, "trusted-proxies": {"10.0.0.0/8, ::1", "192.168.0.1"},
		"log-level": {"debug", "info", "warn", "error"}, "log-format": {"auto", "text", "json"},
		"pprof": {"true", "false"}, "demo": {"false", "true"}, "allow-remote": {"true", "false"}, "repair": {"false", "true"},
		"internal-secret": {"sixteen-letters.", rig.Secret + ",sixteen-letters."}, "signing-secret": {"sixteen-letters."},
		"peers": {everyService}, "services": {everyService}, "dev-provider": {server.Address + "/"},
		"url": {server.Address}, "token": {server.Token("captain", time.Hour), ""},
	}
	arguments = map[string][]string{
		"dev": nil, "dev-provider": nil, "check": nil, "smoke": nil, "version": nil,
		"serve":  {"boats", "loads", "owners", "playlists"},
		"token":  {"captain"},
		"export": {filepath.Join(t.TempDir(), "export.jsonl"), "-"},
		"import": {rig.File(t, strings.Replace(releasedArchive(), "default", "north", 1))},
	}
	return flags, arguments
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
func invocations(command string, arguments, flags []string, samples map[string][]string) []invocation {
	rounds := max(1, len(arguments))
	for _, name := range flags {
		rounds = max(rounds, len(samples[name]))
	}
	all := make([]invocation, rounds)
	for round := range all {
		all[round] = invocation{args: []string{command}, flags: map[string]string{}}
		if len(arguments) > 0 {
			all[round].args = append(all[round].args, arguments[round%len(arguments)])
		}
		for _, name := range flags {
			all[round].flags[name] = samples[name][round%len(samples[name])]
		}
	}
	return all
}

func TestEveryReleasedFlagIsAcceptedWithItsDefault(t *testing.T) {
	released := firstRelease(t)
	// Each program has stores of its own, since the release refuses one that has been migrated.
	for _, program := range []string{released.program(), today()} {
		values, arguments := samples(t, program)
		for command := range arguments {
			t.Run(command, func(t *testing.T) {
				before, after := defaults(t, released.program(), command), defaults(t, program, command)
				rig.Equal(t, "the command has flags", len(before) > 0, command != "version")
				for name, value := range before {
					rig.Equal(t, "the default of --"+name, after[name], value)
				}
				for _, i := range invocations(command, arguments[command], slices.Collect(maps.Keys(before)), values) {
					i.wantAccepted(t, i.withFlags(program))
					i.wantAccepted(t, i.withVariables(program))
				}
			})
		}
	}
}
