// Command limit is what the benchmark holds Marina against: bare Gin handlers
// that do the store's work and nothing else. They have no tenant, token,
// validation, metrics, log or saga.
package main

import (
	"flag"
	"log"
	"net/http"
	"runtime/debug"

	"github.com/gin-gonic/gin"
)

// handlers is what differs between the stores.
type handlers struct {
	createBoat, createLoad, getBoat, listBoats gin.HandlerFunc
	// A PUT to these puts the load aboard, and a DELETE takes it off.
	moveInBoat, moveInLoad gin.HandlerFunc
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	listen := flag.String("listen", "", "address")
	data := flag.String("data", "", "folder")
	uri := flag.String("mongodb", "", "URI")
	flag.Parse()
	debug.SetGCPercent(200) // as the product does
	var h handlers
	if *uri != "" {
		h = onMongoDB(*uri)
	} else {
		h = onSQLite(*data)
	}

	calls := &http.Transport{MaxIdleConnsPerHost: 128}
	callLoads := func(c *gin.Context) {
		url := "http://" + *listen + "/internal/" + c.Param("boat") + "/" + c.Param("load")
		call := must(http.NewRequestWithContext(c.Request.Context(), c.Request.Method, url, nil))
		must(0, must(calls.RoundTrip(call)).Body.Close()) //nolint:bodyclose // It is closed here.
	}
	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	engine.GET("/readyz", func(*gin.Context) {})
	engine.POST("/boats", h.createBoat)
	engine.POST("/loads", h.createLoad)
	engine.GET("/boats/:boat", h.getBoat)
	engine.GET("/boats", h.listBoats)
	engine.PUT("/boats/:boat/capacity", func(*gin.Context) {}) // It keeps no limit.
	// Two writes and one internal call.
	engine.Match([]string{"PUT", "DELETE"}, "/boats/:boat/loads/:load", callLoads, h.moveInBoat)
	engine.Match([]string{"PUT", "DELETE"}, "/internal/:boat/:load", h.moveInLoad)
	log.Fatal(engine.Run(*listen))
}
