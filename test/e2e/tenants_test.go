package e2e_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/marina-freight/marina/test/rig"
)

const gateway = `
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata: {name: marina}
spec:
  gatewayClassName: %s
  listeners:
    - {name: https, port: 443, protocol: HTTPS, hostname: %q, tls: {certificateRefs: [{name: marina-tls}]}}
`

// certify stores a certificate for all hosts of the namespace, and returns a transport that trusts no other.
func (c cluster) certify() http.RoundTripper {
	key := rig.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	wanted := &x509.Certificate{DNSNames: []string{c.host("*")}, NotAfter: time.Now().Add(time.Hour)}
	certificate := rig.Must(x509.CreateCertificate(rand.Reader, wanted, wanted, key.Public(), key))
	asFile := func(kind string, der []byte) string {
		return rig.File(c, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	c.kubectl("create secret tls marina-tls --cert=" + asFile("CERTIFICATE", certificate) +
		" --key=" + asFile("PRIVATE KEY", rig.Must(x509.MarshalPKCS8PrivateKey(key))))
	trusted := x509.NewCertPool()
	trusted.AddCert(rig.Must(x509.ParseCertificate(certificate)))
	return rig.Transport(func(req *http.Request) (*http.Response, error) {
		config := &tls.Config{RootCAs: trusted, ServerName: req.Host, MinVersion: tls.VersionTLS12}
		return (&http.Transport{TLSClientConfig: config, DisableKeepAlives: true}).RoundTrip(req)
	})
}

func TestTenantsByAPI(t *testing.T) {
	address, class := os.Getenv("MARINA_E2E_INGRESS_TLS"), os.Getenv("MARINA_E2E_GATEWAY_CLASS")
	if address == "" {
		t.Skip("skipped: this test needs the ingress's address for TLS; see make e2e")
	}
	c := newNamespace(t)
	anyone := rig.NewClient(t, "https://"+address)
	anyone.Transport = c.certify()
	at := func(name string) rig.Client {
		client := anyone
		client.Base = "https://" + c.host(name)
		return client
	}
	serve := func(verb, way, more string) {
		values := fmt.Sprintf("tenants: []\noperator: {host: %s}\ntenant_template: {hosts: [%q]}\n",
			c.host("admin"), c.host("{id}"))
		c.helm(verb, nil, "-f", rig.File(t, values+more))
		rig.Eventually(t, 3*time.Minute, func() error {
			for range 20 {
				for _, path := range []string{"/boats", "/loads", "/owners", "/songs", "/events", "/tenants"} {
					if r := at("nobody").Get(path); r.Text("code") != "unknown_host" {
						return errors.New(r.String())
					}
				}
			}
			return nil
		})
		at("admin").AwaitStatus("/dev/authorize", 200)
		c.addTenant(way, at("admin").AsRole("operator", "admin"), at(way))
	}

	serve("install", "ingress", "ingress: {tls: {enabled: true}}")
	t.Log("helm test:", c.run("", "helm", "test", "marina", "--logs"))
	if class == "" {
		t.Skip("skipped the HTTPRoute, which needs GATEWAY_CLASS")
	}
	c.run(fmt.Sprintf(gateway, class, c.host("*")), "kubectl", "apply", "-f", "-")
	serve("upgrade", "route", "ingress: {enabled: false}\nhttpRoute: {enabled: true, https: true, parentRefs: [{name: marina}]}")
	rig.Equal(t, "ingresses beside the route", c.kubectl("get ingress -o name"), "")
}

// addTenant wants a new tenant to be served by every pod two seconds later, and then erases it.
func (c cluster) addTenant(id string, operator, dock rig.Client) {
	const turns = 6 // of each service's two pods
	revision := c.kubectl("get secrets -l owner=helm -o name")
	for range turns {
		dock.Get("/loads").WantCode(404, "unknown_host")
	}
	operator.Put("/tenants/"+id, rig.Open).Want(201)
	added := time.Now()
	dock.AwaitStatus("/loads", 200)
	first := time.Since(added)
	time.Sleep(2*time.Second - first)
	dispatcher := dock.AsRole("me", "dispatcher")
	for range turns {
		for _, path := range []string{"/boats", "/loads", "/owners", "/songs", "/events"} {
			dispatcher.Get(path).Want(200)
		}
	}
	rig.Equal(c, fmt.Sprint("it answered within 2 s, after ", first), first <= 2*time.Second, true)
	dispatcher.Get("/boats/" + dispatcher.NewBoat(`"loads":[`+dispatcher.NewLoad()+`]`)).WantText(`"self":"` + dock.Base)
	rig.Equal(c, "the release's revisions", c.kubectl("get secrets -l owner=helm -o name"), revision)

	began := time.Now()
	operator.Erase(id)
	dock.AwaitStatus("/loads", 404)
	c.Logf("%s first answered after %s, and every pod after 2 s; erasing it took %s", dock.Base, first, time.Since(began))
}
