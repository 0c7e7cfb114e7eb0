package sqlite

import (
	"context"
	"database/sql"
	"slices"

	"github.com/marina-freight/marina/pkg/store"
)

// A rank is one more term for each of its lists, since the table of tags is in their order.

func rankTag(list, rank string) string { return store.Term("^" + list + "\x1f" + rank) }

// allTags returns those that a record is stored with.
func allTags(r store.Record) []string {
	tags := slices.Clip(r.Tags)
	for _, list := range r.RankedIn {
		tags = append(tags, rankTag(list, r.Rank))
	}
	return tags
}

func (p partition) Ranked(
	ctx context.Context, list string, after, before store.Cursor, descending bool, limit int,
) ([]store.Cursor, error) {
	stmt, prefix := p.oldestFirst.ranked, len(rankTag(list, ""))
	if descending {
		stmt = p.newestFirst.ranked
	}
	scan := func(rows *sql.Rows) (c store.Cursor, err error) {
		var tag string
		if err := rows.Scan(&tag, &c.Created, (*int64)(&c.ID)); err != nil {
			return c, err
		}
		c.SortKey = tag[prefix:]
		return c, nil
	}
	return query(ctx, nil, stmt, scan, p.tenant,
		rankTag(list, after.SortKey), after.Created, int64(after.ID),
		rankTag(list, before.SortKey), before.Created, int64(before.ID), limit)
}
