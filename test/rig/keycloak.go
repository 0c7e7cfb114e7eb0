package rig

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Keycloak is a real server on loopback, with the realm of docs/keycloak-realm.json.
type Keycloak struct {
	// Issuer is the realm's public name, and Inside is its address. Only a browser resolves the first.
	Issuer, Inside string

	server Client
}

// Password is that of everyone whom a test adds to Keycloak.
const Password = "only-for-the-tests"

// StartKeycloak starts the Keycloak in the folder that MARINA_KEYCLOAK names, and imports the realm.
func StartKeycloak(t testing.TB) *Keycloak {
	folder := os.Getenv("MARINA_KEYCLOAK")
	if folder == "" {
		t.Skip("skipped: this test needs Keycloak; see make keycloak")
	}
	address := FreeAddress()
	_, port, _ := strings.Cut(address, ":")
	public := "http://" + KeycloakHost + ":" + port
	cmd := exec.Command(filepath.Join(folder, "bin", "kc.sh"), "start-dev", "--db=dev-mem", "--cache=local",
		"--http-host=127.0.0.1", "--http-port="+port, "--hostname="+public)
	cmd.Env = append(os.Environ(), "KC_BOOTSTRAP_ADMIN_USERNAME=admin", "KC_BOOTSTRAP_ADMIN_PASSWORD="+Password)
	// The script may start Java as a child, so they get a group that can be killed together.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process := Spawn(t, cmd)
	t.Cleanup(func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) })
	k := &Keycloak{
		Issuer: public + "/realms/marina", Inside: "http://" + address + "/realms/marina",
		server: NewClient(t, "http://"+address),
	}
	Eventually(t, 10*time.Minute, func() error {
		if k.adminToken().Status != 200 {
			return fmt.Errorf("it has not started:\n%s", process.Output())
		}
		return nil
	})
	k.admin().Post("/admin/realms", ReadFile("docs/keycloak-realm.json")).Want(201)
	return k
}

// KeycloakHost is a name that does not resolve, unless a browser is told that it is loopback.
const KeycloakHost = "keycloak.invalid"

func (k *Keycloak) adminToken() Response {
	return k.server.PostForm("/realms/master/protocol/openid-connect/token", url.Values{
		"grant_type": {"password"}, "client_id": {"admin-cli"}, "username": {"admin"}, "password": {Password},
	})
}

// admin signs in anew, since its tokens last a minute.
func (k *Keycloak) admin() Client {
	return k.server.Bearer(k.adminToken().Want(200).Text("access_token"))
}

// Admin makes a request of the realm's administration, which must succeed.
func (k *Keycloak) Admin(method, path, body string, args ...any) Response {
	k.server.T.Helper()
	r := k.admin().Do(method, "/admin/realms/marina"+path, fmt.Sprintf(body, args...))
	if r.Status < 200 || r.Status > 204 {
		k.server.T.Fatal(r)
	}
	return r
}

// Client returns the path of a client.
func (k *Keycloak) Client(id string) string {
	return "/clients/" + k.Admin("GET", "/clients?clientId="+id, "").ID()
}

// Secret returns a client's secret.
func (k *Keycloak) Secret(client string) string {
	return k.Admin("GET", k.Client(client)+"/client-secret", "").Text("value")
}

// AddUser returns the path of a new user, who has some roles of a client and some groups.
func (k *Keycloak) AddUser(name, client string, roles []string, groups ...string) string {
	k.Admin("POST", "/users", `{"username":%q,"enabled":true,"firstName":"Test","lastName":%[1]q,"email":"%[1]s@example.com",
		"groups":%s,"credentials":[{"type":"password","value":%q}]}`, name, Must(json.Marshal(groups)), Password)
	user := "/users/" + k.Admin("GET", "/users?exact=true&username="+name, "").ID()
	for _, role := range roles {
		found := k.Admin("GET", k.Client(client)+"/roles/"+role, "")
		k.Admin("POST", user+"/role-mappings"+k.Client(client), "[%s]", found.Body)
	}
	return user
}

// Token returns a client's access token: for a user, or with none for its service account.
func (k *Keycloak) Token(client, user string) string { return k.TokenFor(client, user, nil) }

// TokenFor is Token with more parameters.
func (k *Keycloak) TokenFor(client, user string, more url.Values) string {
	form := url.Values{"grant_type": {"client_credentials"}, "client_id": {client}, "client_secret": {k.Secret(client)}}
	maps.Copy(form, more)
	if user != "" {
		form["grant_type"], form["username"], form["password"] = []string{"password"}, []string{user}, []string{Password}
	}
	return k.server.PostForm("/realms/marina/protocol/openid-connect/token", form).Want(200).Text("access_token")
}
