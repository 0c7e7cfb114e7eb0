package process_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

// selfSigned returns the files of a certificate for loopback: alone, and with its key.
func selfSigned(t *testing.T) (authority, withKey string) {
	key := rig.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "mongod", Organization: []string{"test"}}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	encode := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	certificate := encode("CERTIFICATE", rig.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)))
	return rig.File(t, certificate), rig.File(t, certificate+encode("PRIVATE KEY", rig.Must(x509.MarshalPKCS8PrivateKey(key))))
}

const password = "hunter2 @:/"

// securedMongoDB starts a replica set that wants TLS and a password. It has the
// users writer and reader, and returns the store as a user would name it.
func securedMongoDB(t *testing.T) func(user, password, options string) rig.Storage {
	authority, withKey := selfSigned(t)
	server := rig.NewMongod(t, "--replSet=rs", "--auth", "--keyFile", rig.File(t, rand.Text()), "--tlsMode=requireTLS",
		"--tlsCertificateKeyFile", withKey, "--tlsCAFile", authority, "--tlsAllowConnectionsWithoutCertificates")
	storage := func(user, password, options string) rig.Storage {
		uri := url.URL{
			Scheme: "mongodb", Host: server.Address, Path: "/marina",
			RawQuery: "tlsCAFile=" + url.QueryEscape(authority) + options,
		}
		if user != "" {
			uri.User = url.UserPassword(user, password)
		}
		return rig.Storage{Data: t.TempDir(), MongoDB: uri.String(), Timeout: 20 * time.Second}
	}
	const createUser = `{"createUser": %q, "pwd": %q, "roles": [{"role": %q, "db": %q}]}`
	first := rig.Connect(t, storage("", "", "&directConnection=true").MongoDB)
	rig.Initiate(first, "rs", server.Address)
	rig.Must(rig.Admin(first, createUser, "root", password, "root", "admin"))
	root := rig.Connect(t, storage("root", password, "&authSource=admin").MongoDB)
	rig.Must(rig.Admin(root, createUser, "writer", password, "readWrite", "marina"))
	rig.Must(rig.Admin(root, createUser, "reader", password, "read", "marina"))
	return storage
}

func TestWithAuthenticationAndTLS(t *testing.T) {
	as := securedMongoDB(t)
	const inAdmin = "&authSource=admin"

	t.Run("the README's example", func(t *testing.T) { runTheReadmeExample(t, as("writer", password, inAdmin)) })

	t.Run("a reader can export and check", func(t *testing.T) {
		reader := as("reader", password, inAdmin)
		export := rig.WantRun(t, reader, "export", 0, "Sea Witch", "Oak planks", "default: exported")
		_, summary, _ := strings.Cut(export, "default: exported")
		rig.WantRun(t, reader, "check", 0, "nothing is wrong")
		// Also where a service has never run, and an index is missing.
		db := rig.Database(t, as("writer", password, inAdmin))
		rig.Check(db.Collection("songs").Drop(t.Context()))
		rig.Check(db.Collection("loads").Indexes().DropAll(t.Context()))
		rig.WantRun(t, reader, "export", 0, "default: exported"+summary)
		rig.WantRun(t, reader, "check", 1, "loads: the index", "1 wrong")
		rig.WantRun(t, reader, "check --repair", 1, "not mended", "it takes readWrite")
	})

	t.Run("an authority can be trusted by its folder", func(t *testing.T) {
		storage := as("reader", password, inAdmin+"&tls=true")
		uri := rig.Must(url.Parse(storage.MongoDB))
		options := uri.Query()
		t.Setenv("SSL_CERT_DIR", filepath.Dir(options.Get("tlsCAFile")))
		options.Del("tlsCAFile")
		uri.RawQuery = options.Encode()
		storage.MongoDB = uri.String()
		rig.WantRun(t, storage, "export", 0, "Sea Witch")
	})

	t.Run("a refusal says why", func(t *testing.T) {
		for _, c := range []struct {
			storage  rig.Storage
			want, no string
		}{
			{as("writer", "hunter3", inAdmin), "sign-in failed: check the user and the password", "authSource"},
			{as("nobody", password, inAdmin), "sign-in failed: check the user and the password", "authSource"},
			{as("writer", "hunter3", inAdmin+"&authMechanism=SCRAM-SHA-1"), "sign-in failed", "authSource"},
			{
				as("writer", password, ""),
				`looked for in the database "marina", so if it was made in admin, set authSource=admin`, "role",
			},
			{as("", "", ""), "sign-in failed: the server wants a user and a password", "authSource"},
			{as("reader", password, inAdmin), `lacks a role on the database "marina": it takes readWrite`, "sign-in"},
		} {
			out := rig.WantRun(t, c.storage, "dev --listen 127.0.0.1:0", 1, c.want)
			misleads := strings.Contains(out, c.no) || strings.Contains(out, "cannot reach")
			if strings.Count(out, "\n") != 1 || misleads || strings.Contains(out, "hunter") {
				t.Errorf("said %q", out)
			}
		}
		rig.WantRun(t, as("", "", ""), "export", 1, "sign-in failed")
	})
}
