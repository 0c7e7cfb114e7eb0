package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const pocketBaseModule = "github.com/pocketbase/pocketbase/examples/base@v0.36.8"

// server is a program under measurement, and one signed-in user of it.
type server struct {
	rig.Client
	token string
}

// emptyStore returns a new store each time.
type emptyStore func() rig.Storage

func onSQLite(b *testing.B, measure func(*testing.B, emptyStore)) {
	b.Run("sqlite", func(b *testing.B) {
		fmt.Println("\n" + b.Name())
		measure(b, func() rig.Storage { return rig.SQLite(b) })
	})
}

func onMongoDB(b *testing.B, measure func(*testing.B, emptyStore)) {
	b.Run("mongodb", func(b *testing.B) {
		if !rig.RealMongoDB() {
			b.Fatal("the stand-in says nothing about speed: put mongod on the PATH, or name a server with MONGODB=URI")
		}
		build := rig.Must(rig.Admin(rig.Database(b, rig.MongoDB(b)).Client(), `{"buildInfo": 1}`))
		fmt.Println("\n"+b.Name(), build.Lookup("version").StringValue())
		measure(b, func() rig.Storage { return rig.MongoDB(b) })
	})
}

func onBoth(b *testing.B, measure func(*testing.B, emptyStore)) {
	onSQLite(b, measure)
	onMongoDB(b, measure)
}

// launch runs a program with its log going to a file, as it would in production.
func launch(b *testing.B, cmd *exec.Cmd, address, ready string) rig.Client {
	cmd.Stderr = rig.Must(os.Create(filepath.Join(b.TempDir(), "log")))
	rig.Spawn(b, cmd).Await(b, "http://"+address+ready)
	c := rig.NewClient(b, "http://"+address)
	c.Unchecked = true
	return c
}

func signedIn(c rig.Client, token string) server { return server{c.Bearer(token), token} }

func marina(b *testing.B, s rig.Storage) server { return dev(b, rig.Tool("marina"), s) }

func withoutHistory(b *testing.B, s rig.Storage) server {
	return dev(b, rig.Tool("marina"), s, "--no-history")
}

func dev(b *testing.B, program string, s rig.Storage, flags ...string) server {
	address := rig.FreeAddress()
	args := slices.Concat([]string{"dev", "--listen", address}, rig.Flags(s), flags)
	c := launch(b, exec.Command(program, args...), address, "/readyz")
	return signedIn(c, c.Token("captain", 2*time.Hour))
}

// limit is sent a token too, so that the requests are the same.
func limit(b *testing.B, s rig.Storage, token string) server {
	address := rig.FreeAddress()
	cmd := exec.Command(rig.Tool("limit"), "-listen", address, "-data", s.Data, "-mongodb", s.MongoDB)
	return signedIn(launch(b, cmd, address, "/readyz"), token)
}

const records = "/api/collections/boats/records"

// pocketBase has its default settings, and boats that only their owner may use.
func pocketBase(b *testing.B) (s server, user string) {
	folder, address := b.TempDir(), rig.FreeAddress()
	run := func(cmd *exec.Cmd) {
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOWORK=off", "CGO_ENABLED=0", "GOBIN="+folder)
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%s: %v\n%s", cmd, err, out)
		}
	}
	const email, password = "bench@example.com", "only-for-the-benchmark"
	run(exec.Command("go", "install", pocketBaseModule))
	run(exec.Command(folder+"/base", "superuser", "upsert", email, password, "--dev=false", "--dir", folder+"/data"))
	serve := exec.Command(folder+"/base", "serve", "--dev=false", "--dir", folder+"/data", "--http", address)
	c := launch(b, serve, address, "/api/health")
	login := func(collection string) rig.Response {
		body := fmt.Sprintf(`{"identity":%q,"password":%q}`, email, password)
		return c.Post("/api/collections/"+collection+"/auth-with-password", body).Want(200)
	}
	c.Bearer(login("_superusers").Text("token")).Post("/api/collections", fmt.Sprintf(`{"name":"boats","type":"base",
		"listRule":%q,"viewRule":%[1]q,"createRule":%[1]q,
		"fields":[{"name":"name","type":"text","required":true},{"name":"type","type":"text","required":true},
			{"name":"length","type":"number"},
			{"name":"owner","type":"relation","collectionId":"_pb_users_auth_","maxSelect":1}],
		"indexes":["CREATE UNIQUE INDEX by_name ON boats (name)","CREATE INDEX by_owner ON boats (owner)"]}`,
		"owner = @request.auth.id")).Want(200)
	account := fmt.Sprintf(`{"email":%q,"password":%q,"passwordConfirm":%[2]q}`, email, password)
	user = c.Post("/api/collections/users/records", account).Want(200).ID()
	return signedIn(c, login("users").Text("token")), user
}
