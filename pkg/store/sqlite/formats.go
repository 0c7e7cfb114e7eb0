package sqlite

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/internal/gets"
)

// IsUsedBeyond looks for other files in the folder, as each service has its own.
func (db *database) IsUsedBeyond(context.Context, string) (bool, error) {
	files, err := os.ReadDir(filepath.Dir(db.path))
	isOther := func(f os.DirEntry) bool { return filepath.Ext(f.Name()) == ".db" && f.Name() != filepath.Base(db.path) }
	return slices.ContainsFunc(files, isOther), err
}

func (t *table) CountByFormat(ctx context.Context) (map[int]int, error) {
	stmt, err := t.db.reader.PrepareContext(ctx, t.sql(`SELECT CAST(format AS INTEGER) AS f, count(*) FROM {t}
		WHERE NOT {tombstone} AND tenant NOT GLOB '_*' GROUP BY f`))
	if err != nil {
		return nil, err
	}
	defer func() { _ = stmt.Close() }()
	counts := map[int]int{}
	return counts, eachRow(ctx, stmt, func(rows *sql.Rows) error {
		var format, n int
		err := rows.Scan(&format, &n)
		counts[format] = n
		return err
	})
}

// outdatedIndex returns an index and its condition. It holds nothing else, so after a migration it costs nothing.
func outdatedIndex(format int) (index, outdated string) {
	outdated = fmt.Sprintf("format < %d AND body IS NOT NULL", format)
	if format > 2 { // Release 0.2.0 made its index without this.
		outdated += " AND epitaph = ''"
	}
	return fmt.Sprint("{t}_below_", format), outdated
}

func (p partition) HasOutdated(ctx context.Context, format int) (has bool, err error) {
	index, outdated := outdatedIndex(format)
	exists := p.sql(`SELECT EXISTS (SELECT 1 FROM {t} INDEXED BY ` + index + ` WHERE tenant = ? AND ` + outdated + `)`)
	err = p.db.reader.QueryRowContext(ctx, exists, p.tenant).Scan(&has)
	return has, err
}

func (t *table) EachOutdated(ctx context.Context, format, size int, visit func(tenant string, ids []store.ID) error) error {
	index, outdated := outdatedIndex(format)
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
