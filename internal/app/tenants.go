package app

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/mergepatch"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Tenants calls the operator's routes of a running installation.
type Tenants struct {
	List    listTenants   `cmd:"" help:"List the tenants."`
	Add     addTenant     `cmd:"" help:"Add a tenant, from the template."`
	Suspend suspendTenant `cmd:"" help:"Refuse a tenant's requests and hold its webhooks. Nothing is lost."`
	Resume  resumeTenant  `cmd:"" help:"Serve a suspended tenant again."`
	Erase   eraseTenant   `cmd:"" help:"Remove a suspended tenant and all its data, for good."`
}

type listTenants struct {
	Words []string `arg:"" optional:"" help:"Beginnings of words in the id or the hosts."`
	operatorHost
}

func (c listTenants) Run(ctx context.Context) error {
	table := printer{tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}
	table.line("ID", "STATE", "HOSTS")
	query := url.Values{"limit": {"100"}, "q": {strings.Join(c.Words, " ")}}.Encode()
	for query != "" {
		var page struct {
			Tenants []shownTenant `json:"tenants"`
			Next    string        `json:"next"`
		}
		if err := call(ctx, c.operatorHost, request{method: http.MethodGet, query: query}, &page); err != nil {
			return err
		}
		for _, t := range page.Tenants {
			table.line(t.ID, t.state(), strings.Join(t.Hosts, ", "))
		}
		// The token goes only to the address that was given, wherever a link points.
		_, query, _ = strings.Cut(page.Next, "?")
	}
	return table.Flush()
}

type addTenant struct {
	namedTenant
	Host     []string `env:"-" placeholder:"NAME" help:"A host, in place of the template's. Repeatable."`
	Settings string   `env:"-" placeholder:"JSON" help:"Keys to lay over the template, as in '{\"quotas\": {\"boats\": 10}}'."`
}

func (c addTenant) Run(ctx context.Context) error {
	settings, err := c.settings()
	if err != nil {
		return err
	}
	err = c.change(ctx, request{method: http.MethodPut, body: settings, onlyIfNew: true})
	if errors.Is(err, fault.Changed) {
		return fmt.Errorf("there is already a tenant %s, and it is left as it was", c.ID)
	}
	return err
}

func (c addTenant) settings() (string, error) {
	settings := strings.TrimSpace(c.Settings)
	if settings == "" {
		settings = "{}"
	}
	if err := json.Unmarshal([]byte(settings), new(struct{})); err != nil || settings[0] != '{' {
		return "", errors.New(`--settings must be a JSON object, such as '{"quotas": {"boats": 10}}'`)
	}
	if len(c.Host) == 0 {
		return settings, nil
	}
	hosts, err := json.Marshal(c.Host)
	return mergepatch.Join(settings, `{"hosts":`+string(hosts)+`}`), err
}

type suspendTenant struct{ namedTenant }

func (c suspendTenant) Run(ctx context.Context) error {
	return c.change(ctx, request{method: http.MethodPatch, body: `{"suspended":true}`})
}

type resumeTenant struct{ namedTenant }

func (c resumeTenant) Run(ctx context.Context) error {
	return c.change(ctx, request{method: http.MethodPatch, body: `{"suspended":false}`})
}

type eraseTenant struct {
	namedTenant
	Yes bool `env:"-" help:"Do not ask first."`
}

// Run returns once the tenant is gone.
func (c eraseTenant) Run(ctx context.Context) error {
	t, err := c.send(ctx, request{method: http.MethodGet})
	if err != nil {
		return err
	}
	if t.Suspended && !t.Erasing && !c.Yes {
		amounts := fmt.Sprintf("boats: %d, loads: %d, owners: %d", t.Usage.Boats, t.Usage.Loads, t.Usage.Owners)
		if err := askForID(ctx, c.ID, c.URL, amounts); err != nil {
			return err
		}
	}
	if err := c.change(ctx, request{method: http.MethodDelete}); err != nil {
		return err
	}
	for t.Erasing = true; t.Erasing && err == nil; {
		if err = background.Sleep(ctx, time.Second); err == nil {
			t, err = c.send(ctx, request{method: http.MethodGet})
		}
	}
	if err != nil && !errors.Is(err, fault.TenantNotFound) {
		return fmt.Errorf("%w; the erasure goes on by itself", err)
	}
	fmt.Printf("%s: erased\n", c.ID)
	return nil
}

type namedTenant struct {
	ID string `arg:"" help:"The tenant's id."`
	operatorHost
}

func (c namedTenant) send(ctx context.Context, r request) (t shownTenant, err error) {
	if !tenant.ValidID(c.ID) {
		return t, invalidID(c.ID)
	}
	r.id = c.ID
	err = call(ctx, c.operatorHost, r, &t)
	return t, err
}

func (c namedTenant) change(ctx context.Context, r request) error {
	t, err := c.send(ctx, r)
	if err == nil {
		fmt.Println(forTerminal(fmt.Sprintf("%s: %s, on %s", t.ID, t.state(), strings.Join(t.Hosts, ", "))))
	}
	return err
}

type shownTenant struct {
	ID        string   `json:"id"`
	Hosts     []string `json:"hosts"`
	Source    string   `json:"source"`
	Suspended bool     `json:"suspended"`
	Erasing   bool     `json:"erasing"`
	Problem   string   `json:"problem"`
	Usage     struct {
		Boats  int `json:"boats"`
		Loads  int `json:"loads"`
		Owners int `json:"owners"`
	} `json:"usage"`
}

func (t shownTenant) state() string {
	switch {
	case t.Erasing:
		return "being erased"
	case t.Problem != "":
		return t.Problem
	case t.Suspended:
		return "suspended"
	case t.Source == "file":
		return "in the file"
	}
	return "served"
}

// refusal is an error as the API gives it.
type refusal struct {
	Text   string            `json:"Error"`
	Code   fault.Code        `json:"code"`
	Fields map[string]string `json:"fields"`
}

func (r refusal) Unwrap() error { return r.Code }

func (r refusal) Error() string {
	texts := []string{r.Text}
	for _, name := range slices.Sorted(maps.Keys(r.Fields)) {
		texts = append(texts, name+": "+r.Fields[name])
	}
	return forTerminal(strings.Join(texts, "; "))
}
