package main

import (
	"context"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/sqlite"
)

type document struct {
	store.Meta `json:"-"`
	Name       string     `json:"name"`
	Loads      []store.ID `json:"loads,omitempty"`
	Carrier    store.ID   `json:"carrier,omitzero"`

	isLoad bool
}

// Index lists loads by their carrier, as the product does.
func (d *document) Index() store.Index {
	if d.isLoad {
		return store.Index{Tags: []string{"carrier:" + d.Carrier.String()}}
	}
	return store.Index{}
}

// onSQLite uses Marina's driver. Plain SQL would sync each write on its own,
// and so be an easier reference to beat.
func onSQLite(folder string) handlers {
	ctx := scope.WithTenant(context.Background(), "default")
	open := func(name string) (*store.Collection[*document], store.Partition) {
		db := store.DB{Driver: must(sqlite.Open(ctx, filepath.Join(folder, name+".db"))), Timeout: time.Minute}
		return must(store.Open[*document](ctx, db, store.Spec{Name: name})), must(db.Table(ctx, name, false)).For("default")
	}
	boats, boatRecords := open("boats")
	loads, loadRecords := open("loads")
	id := func(c *gin.Context, name string) store.ID { return store.ParseID(c.Param(name)) }
	insert := func(into store.Partition) gin.HandlerFunc {
		return func(c *gin.Context) {
			r := store.Record{Version: 1, Format: store.Format, Body: must(io.ReadAll(c.Request.Body))}
			r.ID = store.NewID()
			must(0, into.Insert(ctx, []store.Record{r}))
			c.Data(http.StatusCreated, "application/json", []byte(`{"id":`+r.ID.String()+`}`))
		}
	}
	return handlers{
		createBoat: insert(boatRecords),
		createLoad: insert(loadRecords),
		getBoat: func(c *gin.Context) {
			c.Data(http.StatusOK, "application/json", must(boatRecords.Get(ctx, []store.ID{id(c, "boat")}))[0].Body)
		},
		// Here a page is compared with PocketBase alone.
		listBoats: func(c *gin.Context) { c.Status(http.StatusNotImplemented) },
		moveInBoat: func(c *gin.Context) {
			must(boats.Update(ctx, id(c, "boat"), func(b *document) error {
				b.Loads = slices.DeleteFunc(b.Loads, func(load store.ID) bool { return load == id(c, "load") })
				if c.Request.Method == http.MethodPut {
					b.Loads = append(b.Loads, id(c, "load"))
				}
				return nil
			}))
			c.Status(http.StatusNoContent)
		},
		moveInLoad: func(c *gin.Context) {
			must(loads.Update(ctx, id(c, "load"), func(l *document) error {
				l.Carrier, l.isLoad = 0, true
				if c.Request.Method == http.MethodPut {
					l.Carrier = id(c, "boat")
				}
				return nil
			}))
			c.Status(http.StatusNoContent)
		},
	}
}
