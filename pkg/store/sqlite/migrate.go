package sqlite

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
)

// EachOutdated passes the documents below a format to visit, some of one tenant at a time.
// Their index holds nothing else, so once they have been migrated it costs nothing.
func (t *table) EachOutdated(ctx context.Context, format, size int, visit func(tenant string, ids []store.ID) error) error {
	index, outdated := fmt.Sprint("{t}_below_", format), fmt.Sprintf("format < %d AND body IS NOT NULL", format)
	_, err := t.db.writer.ExecContext(ctx, t.sql(`CREATE INDEX IF NOT EXISTS `+index+` ON {t} (tenant, id) WHERE `+outdated))
	if err != nil {
		return err
	}
	stmt, err := t.db.reader.PrepareContext(ctx, t.sql(`SELECT tenant, id FROM {t} INDEXED BY `+index+`
		WHERE `+outdated+` AND (tenant, id) > (?, ?) ORDER BY tenant, id LIMIT ?`))
	if err != nil {
		return err
	}
	defer func() { _ = stmt.Close() }()
	var last gets.Address
	for {
		found, err := query(ctx, nil, stmt, scanAddress, last.Tenant, int64(last.ID), size)
		if len(found) == 0 {
			return err
		}
		var ids []store.ID
		for _, a := range found {
			if a.Tenant == found[0].Tenant {
				ids, last = append(ids, a.ID), a
			}
		}
		if err := visit(last.Tenant, ids); err != nil {
			return err
		}
	}
}

func scanAddress(rows *sql.Rows) (a gets.Address, err error) {
	err = rows.Scan(&a.Tenant, (*int64)(&a.ID))
	return a, err
}
