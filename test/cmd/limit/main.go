// Command limit is what the benchmark holds Marina against: bare Gin handlers
// that do the store's work and nothing else. They have no tenant, token,
// validation, metrics, log or saga.
package main

import (
	"context"
	"flag"
	"io"
	"log"
	"net/http"
	"path/filepath"
	"runtime/debug"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/marina-freight/marina/pkg/peer"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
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

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	listen, data, uri := flag.String("listen", "", "address"), flag.String("data", "", "folder"), flag.String("mongodb", "", "URI")
	flag.Parse()
	debug.SetGCPercent(200) // as the product does
	ctx := scope.WithTenant(context.Background(), "default")
	open := func(name string) (*store.Collection[*document], store.Partition) {
		var driver store.Driver
		if *uri != "" {
			driver = must(mongodb.Open(*uri))
		} else {
			driver = must(sqlite.Open(ctx, filepath.Join(*data, name+".db")))
		}
		return must(store.Open[*document](ctx, store.DB{Driver: driver, Timeout: time.Minute}, store.Spec{Name: name})), must(driver.Table(ctx, name, false)).For("default")
	}
	boats, boatRecords := open("boats")
	loads, loadRecords := open("loads")
	id := func(c *gin.Context, name string) store.ID { return store.ParseID(c.Param(name)) }
	insert := func(into store.Partition) gin.HandlerFunc {
		return func(c *gin.Context) {
			r := store.Record{Cursor: store.Cursor{ID: store.NewID()}, Version: 1, Format: store.Format, Body: must(io.ReadAll(c.Request.Body))}
			must(0, into.Insert(ctx, []store.Record{r}))
			c.Data(http.StatusCreated, "application/json", []byte(`{"id":`+r.ID.String()+`}`))
		}
	}
	calls := peer.NewTransport()

	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	engine.GET("/readyz", func(*gin.Context) {})
	engine.POST("/boats", insert(boatRecords))
	engine.POST("/loads", insert(loadRecords))
	engine.GET("/boats/:boat", func(c *gin.Context) {
		c.Data(http.StatusOK, "application/json", must(boatRecords.Get(ctx, []store.ID{id(c, "boat")}))[0].Body)
	})
	// Two writes and one internal call.
	engine.Match([]string{"PUT", "DELETE"}, "/boats/:boat/loads/:load", func(c *gin.Context) {
		call := must(http.NewRequestWithContext(ctx, c.Request.Method, "http://"+*listen+"/internal/"+c.Param("boat")+"/"+c.Param("load"), nil))
		must(0, must(calls.RoundTrip(call)).Body.Close()) //nolint:bodyclose // It is closed here.
		must(boats.Update(ctx, id(c, "boat"), func(b *document) error {
			if b.Loads = slices.DeleteFunc(b.Loads, func(load store.ID) bool { return load == id(c, "load") }); c.Request.Method == "PUT" {
				b.Loads = append(b.Loads, id(c, "load"))
			}
			return nil
		}))
		c.Status(http.StatusNoContent)
	})
	engine.Match([]string{"PUT", "DELETE"}, "/internal/:boat/:load", func(c *gin.Context) {
		must(loads.Update(ctx, id(c, "load"), func(l *document) error {
			if l.Carrier, l.isLoad = 0, true; c.Request.Method == "PUT" {
				l.Carrier = id(c, "boat")
			}
			return nil
		}))
		c.Status(http.StatusNoContent)
	})
	log.Fatal(engine.Run(*listen))
}
