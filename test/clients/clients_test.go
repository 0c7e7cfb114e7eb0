package clients

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const examplePrints = "Rice does not fit\ncaptain boarded a load\n"

// lossy is a proxy that, of four requests in a row, loses the answer, gives 503 in its place, gives 429, and answers.
func lossy(t *testing.T, address string) string {
	forward := httputil.NewSingleHostReverseProxy(rig.Must(url.Parse(address)))
	var requests atomic.Int32
	var notBefore atomic.Int64
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		switch requests.Add(1) % 4 {
		case 1:
			forward.ServeHTTP(httptest.NewRecorder(), req)
			panic(http.ErrAbortHandler)
		case 2:
			forward.ServeHTTP(httptest.NewRecorder(), req)
			http.Error(w, "no healthy upstream", http.StatusServiceUnavailable)
		case 3:
			until := time.Now().Add(3 * time.Second)
			notBefore.Store(until.Unix() - 1) // The answer's own date may be in the next second.
			w.Header().Set("Retry-After", until.UTC().Format(http.TimeFormat))
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			rig.Equal(t, "the client has waited until Retry-After", time.Now().Unix() >= notBefore.Load(), true)
			forward.ServeHTTP(w, req)
		}
	}))
	t.Cleanup(proxy.Close)
	return proxy.URL
}

// project is an empty folder, whose programs can find a server.
type project struct {
	*testing.T
	folder string
	env    []string
}

func newProject(t *testing.T) project {
	anyone := rig.Start(t, rig.Dev(rig.SQLite(t)))
	token := anyone.RoleToken("captain", "dispatcher")
	operator := rig.Start(t, rig.Dev(rig.WithTenants(t, rig.SQLite(t), rig.OperatorOnLoopback)))
	return project{t, t.TempDir(), []string{
		"MARINA_OPERATOR_URL=" + operator.Address, "MARINA_OPERATOR_TOKEN=" + operator.RoleToken("operator", "admin"),
		"MARINA_URL=" + anyone.Address, "MARINA_LOSSY_URL=" + lossy(t, anyone.Address), "MARINA_TOKEN=" + token,
		"NO_PROXY=127.0.0.1", "PYTHONDONTWRITEBYTECODE=1",
	}}
}

func (p project) write(name, text string) {
	rig.Check(os.WriteFile(filepath.Join(p.folder, name), []byte(text), 0o600))
}

func (p project) run(program string, args ...string) string {
	p.Helper()
	cmd := exec.CommandContext(p.Context(), program, args...)
	cmd.Dir, cmd.Env = p.folder, append(os.Environ(), p.env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		p.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func example(readme, language string) string {
	return regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(rig.ReadFile(readme))[1]
}

func TestTheTypeScriptClient(t *testing.T) {
	t.Parallel()
	npm, genericClient := rig.Need(t, "npm"), rig.NeedNodeModule(t, "openapi-fetch")
	p := newProject(t)
	p.write("package.json", `{"type": "module"}`)
	rig.Must(rig.Output(rig.Root(), npm, "pack", "--workspace", "marina-client", "--pack-destination", p.folder))
	p.run(npm, "install", "--offline", "--no-audit", rig.Must(filepath.Glob(p.folder + "/*.tgz"))[0])
	rig.Check(os.Symlink(genericClient, filepath.Join(p.folder, "node_modules", "openapi-fetch")))

	p.write("example.ts", example("clients/typescript/README.md", "ts"))
	p.write("client.test.ts", rig.ReadFile("clients/typescript/test/client.test.ts"))
	p.write("types.ts", rig.ReadFile("clients/typescript/test/types.ts"))
	p.run(rig.NodeTool("tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck",
		"--typeRoots", rig.NeedNodeModule(t, "@types"), "--types", "node", "example.ts", "client.test.ts", "types.ts")
	rig.Equal(t, "the example", p.run("node", "example.js"), examplePrints)
	p.run("node", "--test", "client.test.js")
}

func TestThePythonClient(t *testing.T) {
	t.Parallel()
	python, source := rig.NeedPython(t, "pytest, hatchling, mypy"), filepath.Join(rig.Root(), "clients/python")
	p := newProject(t)
	p.run(python, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", source)
	p.run(python, "-m", "pip", "install", "--target", "packages", rig.Must(filepath.Glob(p.folder + "/*.whl"))[0])
	p.env = append(p.env, "PYTHONPATH="+filepath.Join(p.folder, "packages"))

	p.write("example.py", example("clients/python/README.md", "python"))
	p.run(python, "-m", "mypy", "--strict", "example.py")
	// With -S it has only what the wheel asked for.
	rig.Equal(t, "the example", p.run(python, "-S", "example.py"), examplePrints)
	p.run(python, "-m", "pytest", "-p", "no:cacheprovider", filepath.Join(source, "tests"))
}

func TestTheGeneratedTypesAreCurrent(t *testing.T) {
	t.Parallel()
	rig.NeedNodeModule(t, "openapi-typescript")
	rig.NeedPython(t, "datamodel_code_generator")
	for path, want := range Files() {
		if rig.ReadFile(path) != want {
			t.Errorf("%s is out of date; run make generate", path)
		}
	}
}
