package main

import (
	"context"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"
)

type boat struct {
	ID      int64   `bson:"_id" json:"id"`
	Created int64   `bson:"created" json:"-"`
	Name    string  `bson:"name" json:"name"`
	Type    string  `bson:"type" json:"type"`
	Length  int64   `bson:"length" json:"length"`
	Owner   string  `bson:"owner" json:"owner"`
	Loads   []int64 `bson:"loads,omitempty" json:"loads"`
}

type load struct {
	ID      int64  `bson:"_id" json:"id"`
	Item    string `bson:"item" json:"item"`
	Volume  int64  `bson:"volume" json:"volume"`
	Origin  string `bson:"origin" json:"origin"`
	Carrier int64  `bson:"carrier" json:"carrier"`
}

func pair[T any](key string, value T) bson.D { return bson.D{{Key: key, Value: value}} }

// onMongoDB sends one command for each handler straight through MongoDB's own
// driver, with the concerns that Marina uses, and none of Marina's code.
func onMongoDB(uri string) handlers {
	ctx := context.Background()
	opts := options.Client().ApplyURI(uri).SetReadConcern(readconcern.Majority()).SetWriteConcern(writeconcern.Majority())
	db := must(mongo.Connect(opts)).Database(must(url.Parse(uri)).Path[1:])
	boats, loads := db.Collection("boats"), db.Collection("loads")
	must(boats.Indexes().CreateMany(ctx, []mongo.IndexModel{
		{Keys: pair("name", 1), Options: options.Index().SetUnique(true)},
		{Keys: append(pair("owner", 1), pair("created", 1)...)},
	}))
	must(loads.Indexes().CreateOne(ctx, mongo.IndexModel{Keys: pair("carrier", 1)}))
	id := func(c *gin.Context, name string) int64 { return must(strconv.ParseInt(c.Param(name), 10, 64)) }
	const owner = "captain"

	return handlers{
		createBoat: func(c *gin.Context) {
			b := boat{ID: rand.Int64N(1 << 53), Created: time.Now().UnixMicro(), Owner: owner}
			must(0, c.ShouldBindJSON(&b))
			must(boats.InsertOne(ctx, b))
			c.JSON(http.StatusCreated, b)
		},
		createLoad: func(c *gin.Context) {
			l := load{ID: rand.Int64N(1 << 53)}
			must(0, c.ShouldBindJSON(&l))
			must(loads.InsertOne(ctx, l))
			c.JSON(http.StatusCreated, l)
		},
		getBoat: func(c *gin.Context) {
			var b boat
			must(0, boats.FindOne(ctx, pair("_id", id(c, "boat"))).Decode(&b))
			c.JSON(http.StatusOK, b)
		},
		listBoats: func(c *gin.Context) {
			var page []boat
			firstFive := options.Find().SetSort(pair("created", 1)).SetLimit(5)
			must(0, must(boats.Find(ctx, pair("owner", owner), firstFive)).All(ctx, &page))
			c.JSON(http.StatusOK, page)
		},
		moveInBoat: func(c *gin.Context) {
			operator := "$pull"
			if c.Request.Method == http.MethodPut {
				operator = "$addToSet"
			}
			must(boats.UpdateByID(ctx, id(c, "boat"), pair(operator, pair("loads", id(c, "load")))))
			c.Status(http.StatusNoContent)
		},
		moveInLoad: func(c *gin.Context) {
			var carrier int64
			if c.Request.Method == http.MethodPut {
				carrier = id(c, "boat")
			}
			must(loads.UpdateByID(ctx, id(c, "load"), pair("$set", pair("carrier", carrier))))
			c.Status(http.StatusNoContent)
		},
	}
}
