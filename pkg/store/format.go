package store

import (
	"context"
	"errors"
	"fmt"
)

// formatTenant holds the one record that says which format a table has. No tenant can have this id.
const formatTenant = "_format"

// recordFormat stores the format of a table that has none, and refuses a newer one.
func (db DB) recordFormat(ctx context.Context, table Table) error {
	formats := table.For(formatTenant)
	found, err := formats.Get(ctx, []ID{1})
	switch {
	case err != nil:
		return err
	case len(found) > 0:
		return checkFormat(found[0])
	case db.AsFound:
		return nil
	}
	err = formats.Insert(ctx, []Record{{Cursor: Cursor{ID: 1}, Version: 1, Format: Format}})
	if errors.Is(err, ErrDuplicate) {
		return nil // Another replica has just stored it.
	}
	return err
}

func checkFormat(r Record) error {
	if r.Format > Format {
		return fmt.Errorf("%w (found format %d, expected %d)", ErrNewerFormat, r.Format, Format)
	}
	return nil
}
