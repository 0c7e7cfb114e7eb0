package sample

import "context"

type cargo struct {
	item, origin string
	size         int
}

var fleet = []struct {
	name, kind string
	length     int
	public     bool
	loads      []cargo
}{
	{"Northern Star", "Schooner", 112, true, []cargo{{"Coffee beans", "Santos", 40}, {"Oak planks", "Riga", 120}}},
	{"Kittiwake", "Tugboat", 65, false, []cargo{{"Mooring rope", "Oslo", 6}}},
	{"Slow Tide", "Barge", 180, true, nil},
}

var ashore = []cargo{{"Green tea", "Yokohama", 12}, {"Olive oil", "Piraeus", 30}, {"Wool bales", "Napier", 85}}

// Demo fills a dock, or where that cannot be done creates a small fleet, with some loads aboard and some ashore.
func (c *Client) Demo(ctx context.Context) error {
	if c.hasRoomForDock() {
		return c.dock(ctx)
	}
	for _, boat := range fleet {
		holder, err := c.holder(ctx, boat.name, boat.kind, boat.length, boat.public)
		for _, load := range boat.loads {
			var member string
			if err == nil {
				member, err = c.member(ctx, load.item, load.origin, load.size)
			}
			if err == nil {
				err = c.assign(ctx, holder, member)
			}
		}
		if err != nil {
			return err
		}
	}
	for _, load := range ashore {
		if _, err := c.member(ctx, load.item, load.origin, load.size); err != nil {
			return err
		}
	}
	return nil
}
