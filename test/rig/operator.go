package rig

import (
	"errors"
	"strings"
	"testing"
	"time"
)

// OperatorFile is a tenants file whose tenants are added by API. Everyone uses the development provider.
const OperatorFile = `
operator: {host: admin.test}
tenant_template: {hosts: ["{id}.docks.test"]}
`

// OperatorOnLoopback is OperatorFile for a program or a browser, which sends its server's address as the host.
const OperatorOnLoopback = `
operator: {host: 127.0.0.1}
tenant_template: {hosts: ["{id}.docks.test"]}
`

// Open is the body of a tenant in which anyone may do what the API documents.
const Open = `{"access":"documented"}`

// WithOperator returns storage with OperatorFile.
func WithOperator(t testing.TB, storage Storage) Storage {
	return WithTenants(t, storage, OperatorFile)
}

// Operator returns an admin of the operator's host.
func (c Client) Operator() Client { return c.Host("admin.test").AsRole("operator", "admin") }

// Dock addresses a tenant that has the template's host, with no token.
func (c Client) Dock(id string) Client { return c.Host(id+".docks.test").With("Authorization", "") }

// Suspend is for an operator.
func (c Client) Suspend(id string) {
	c.T.Helper()
	c.Patch("/tenants/"+id, `{"suspended":true}`).Want(200)
}

// Erase suspends and erases a tenant, and waits until it is gone.
func (c Client) Erase(id string) {
	c.T.Helper()
	c.Suspend(id)
	c.Delete("/tenants/" + id).Want(202)
	c.AwaitStatus("/tenants/"+id, 404)
}

// AwaitStatus waits until a GET has a status.
func (c Client) AwaitStatus(path string, status int) {
	c.T.Helper()
	Eventually(c.T, time.Minute, func() error {
		if r := c.Get(path); r.Status != status {
			return errors.New(r.String())
		}
		return nil
	})
}

// AwaitText waits until the answer to a GET has a text.
func (c Client) AwaitText(path, text string) {
	c.T.Helper()
	Eventually(c.T, time.Minute, func() error {
		if r := c.Get(path); !strings.Contains(string(r.Body), text) {
			return errors.New(r.String())
		}
		return nil
	})
}
