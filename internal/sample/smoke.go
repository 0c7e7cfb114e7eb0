package sample

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path"

	"github.com/go-json-experiment/json"
)

// Smoke creates a boat and a load, assigns, and deletes both, checking each step.
func (c *Client) Smoke(ctx context.Context, report func(string)) (err error) {
	holder, err := c.holder(ctx, "Smoke test "+rand.Text()[:8], "Dinghy", 8, false)
	if err != nil {
		return err
	}
	member, err := c.member(ctx, "Smoke test", "Nowhere", 1)
	if err != nil {
		return errors.Join(err, c.remove(ctx, holder))
	}
	defer func() { err = errors.Join(err, c.remove(ctx, member)) }()
	report("created " + holder + " and " + member)

	if err = c.assign(ctx, holder, member); err == nil {
		err = errors.Join(c.refers(ctx, holder, member, true), c.refers(ctx, member, holder, true))
	}
	if err = errors.Join(err, c.remove(ctx, holder)); err == nil {
		report("assigned, and both agreed")
		err = c.refers(ctx, member, holder, false)
	}
	if err == nil {
		report("deleted " + holder + ", and nothing refers to it")
	}
	return err
}

// SmokeOperator lists the tenants, and asks the services what the first has stored. It changes nothing.
func (c *Client) SmokeOperator(ctx context.Context, report func(string)) error {
	var page struct {
		Tenants []struct {
			ID string `json:"id"`
		} `json:"tenants"`
		Total int `json:"total"`
	}
	body, err := c.send(ctx, "GET", "/tenants?limit=1", "", nil)
	if err == nil {
		err = json.Unmarshal(body, &page)
	}
	if err != nil {
		return err
	}
	report(fmt.Sprintf("tenants listed: %d", page.Total))
	for _, t := range page.Tenants {
		if _, err := c.send(ctx, "GET", "/tenants/"+t.ID, "", nil); err != nil {
			return err
		}
		report("the services have counted what " + t.ID + " has")
	}
	return nil
}

func (c *Client) remove(ctx context.Context, resource string) error {
	_, err := c.send(ctx, "DELETE", resource, "", nil)
	return err
}

func (c *Client) refers(ctx context.Context, from, to string, want bool) error {
	shown, err := c.send(ctx, "GET", from, "", nil)
	if err == nil && bytes.Contains(shown, []byte(path.Base(to))) != want {
		err = fmt.Errorf("%s is wrong about %s: %s", from, to, shown)
	}
	return err
}
