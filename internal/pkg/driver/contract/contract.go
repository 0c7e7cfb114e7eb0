// Package contract is the interfaces of package driver, with the store's types filled in.
package contract

import (
	"github.com/marina-freight/marina/internal/pkg/driver"
	"github.com/marina-freight/marina/pkg/store"
)

// These aliases are described in package driver.
type (
	Database  = driver.Database[store.ID, store.Cursor, store.Query, store.Record]
	Table     = driver.Table[store.ID, store.Cursor, store.Query, store.Record]
	Partition = driver.Partition[store.ID, store.Cursor, store.Query, store.Record]
)
