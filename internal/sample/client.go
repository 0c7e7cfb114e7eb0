// Package sample makes sample data through the public API, in any profile: a
// few things to prove an installation, or a dock to look at.
package sample

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/marina-freight/marina/internal/devprovider"
	"github.com/marina-freight/marina/pkg/tenant"
)

// Client is one user of one tenant.
type Client struct {
	Tenant *tenant.Tenant
	// Address returns the server that has a path.
	Address    func(path string) string
	Sub, Token string
}

// SignIn gets a development token.
func (c *Client) SignIn(ctx context.Context, sub string) error {
	if c.Tenant.StaffOnly {
		return c.signInAs(ctx, sub, tenant.Dispatcher)
	}
	return c.signInAs(ctx, sub, tenant.NoRole)
}

func (c *Client) signInAs(ctx context.Context, sub string, role tenant.Role) error {
	form := url.Values{"sub": {sub}, "role": {role.String()}}
	token, err := c.send(ctx, "POST", devprovider.Prefix+"/mint", "application/x-www-form-urlencoded", []byte(form.Encode()))
	c.Sub, c.Token = sub, string(token)
	return err
}

func (c *Client) send(ctx context.Context, method, path, mediaType string, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	route, _, _ := strings.Cut(path, "?")
	req, err := http.NewRequestWithContext(ctx, method, c.Address(route)+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Host, req.Close = strings.ReplaceAll(c.Tenant.Hosts[0], "*", "any-host.invalid"), true
	req.Header.Set("Authorization", "Bearer "+c.Token)
	req.Header.Set("Content-Type", cmp.Or(mediaType, "application/json"))
	res, err := (&http.Transport{DialContext: devprovider.Dial}).RoundTrip(req)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", method, path, err)
	}
	defer res.Body.Close()
	reply, err := io.ReadAll(res.Body)
	if res.StatusCode >= http.StatusBadRequest {
		err = fmt.Errorf("%s %s: %s %s", method, path, res.Status, reply)
	}
	return reply, err
}

// thing has the attributes of every resource in every profile. Each ignores those it does not know.
type thing struct {
	Name   string `json:"name,omitempty"`
	Type   string `json:"type,omitempty"`
	Length int    `json:"length,omitzero"`
	Public *bool  `json:"public,omitzero"`
	Owner  string `json:"owner,omitempty"`

	Item     string `json:"item,omitempty"`
	Content  string `json:"content,omitempty"`
	Volume   int    `json:"volume,omitzero"`
	Weight   int    `json:"weight,omitzero"`
	Origin   string `json:"origin,omitempty"`
	Created  string `json:"creation_date,omitempty"`
	Delivery string `json:"delivery_date,omitempty"`

	Artist      string `json:"artist,omitempty"`
	Description string `json:"description,omitempty"`
	Shuffle     *bool  `json:"shuffle,omitzero"`
}

// create returns the path of the new resource.
func (c *Client) create(ctx context.Context, collection string, t thing) (string, error) {
	var created struct {
		ID jsontext.Value `json:"id"`
	}
	body, err := json.Marshal(t)
	if err == nil {
		body, err = c.send(ctx, "POST", collection, "", body)
	}
	if err == nil {
		err = json.Unmarshal(body, &created)
	}
	return collection + "/" + strings.Trim(string(created.ID), `"`), err
}

func (c *Client) has(route string) bool { return c.Tenant.Profile.Route(route) != nil }

// holder creates a boat, or a playlist in a profile that has no boats.
func (c *Client) holder(ctx context.Context, name, kind string, length int, public bool) (string, error) {
	if !c.has("POST /boats") {
		return c.create(ctx, "/playlists", thing{Name: name, Description: kind, Shuffle: &public})
	}
	return c.create(ctx, "/boats", thing{Name: name, Type: kind, Length: length, Public: &public, Owner: c.Sub})
}

// member creates a load, or a song in a profile that has no boats.
func (c *Client) member(ctx context.Context, item, origin string, size int) (string, error) {
	if !c.has("POST /boats") {
		return c.create(ctx, "/songs", thing{Name: item, Artist: origin, Length: size})
	}
	load := thing{Item: item, Volume: size, Weight: 40 * size, Origin: origin, Created: "3/2/2026", Delivery: "3/20/2026"}
	if c.Tenant.Profile.Loads.Shows("content") {
		load.Item, load.Content = "", item
	}
	return c.create(ctx, "/loads", load)
}

func (c *Client) assign(ctx context.Context, holder, member string) error {
	method := "PUT"
	if c.has("PATCH /boats/{boat_id}/loads/{load_id}") {
		method = "PATCH"
	}
	_, err := c.send(ctx, method, holder+member, "", nil)
	return err
}
