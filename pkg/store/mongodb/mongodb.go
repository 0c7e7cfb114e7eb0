// Package mongodb is the store driver for MongoDB. It uses no transactions: a
// write inserts a document, or replaces it if its version matches.
package mongodb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
	"go.mongodb.org/mongo-driver/v2/mongo/readpref"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/auth"

	"github.com/marina-freight/marina/internal/pkg/driver/contract"
	"github.com/marina-freight/marina/pkg/store"
)

// The server's error codes.
const (
	codeBadValue             = 2
	codeUnauthorized         = 13
	codeAuthenticationFailed = 18
	codeImmutableField       = 66
)

// ErrSignIn says that the server was reached, and did not accept the user.
var ErrSignIn = errors.New("sign-in failed")

type database struct {
	*mongo.Database
	// user is nil if the URI names none.
	user    *options.Credential
	primary primary
	// lacksShard is set if a shard was down when the first table was opened.
	lacksShard bool
	firstTable sync.Once
	tables     map[string]contract.Table

	// The tables' background work runs until open ends.
	open    context.Context
	stop    context.CancelFunc
	working sync.WaitGroup
}

var _ contract.Database = (*database)(nil)

// Open connects to the database that the URI names, or to "marina". It does not
// wait for the server. Whatever the URI says, reads go to the primary and both
// reads and writes need a majority, because the sagas depend on that.
func Open(uri string, more ...*options.ClientOptions) (store.Driver, error) {
	opts, name, err := readURI(uri)
	if err != nil {
		return nil, err
	}
	if opts.MaxPoolSize == nil && opts.ReplicaSet == nil {
		// This may be a mongos, where requests that wait for a shard that is down would take a whole pool.
		opts.SetMaxPoolSize(0)
	}
	db := &database{tables: map[string]contract.Table{}}
	opts.SetServerMonitor(db.primary.monitor()).
		SetReadPreference(readpref.Primary()).
		SetReadConcern(readconcern.Majority()).
		SetWriteConcern(writeconcern.Majority())
	client, err := mongo.Connect(append([]*options.ClientOptions{opts}, more...)...)
	if err != nil {
		return nil, fmt.Errorf("MongoDB: %w", err)
	}
	db.Database = client.Database(name)
	db.user = opts.Auth
	db.open, db.stop = context.WithCancel(context.Background())
	return db, nil
}

func (db *database) Ping(ctx context.Context) error { return db.explain(db.Client().Ping(ctx, nil)) }

func (db *database) Close(ctx context.Context) error {
	db.stop()
	db.working.Wait()
	return db.Client().Disconnect(ctx)
}

func (db *database) Tables() map[string]contract.Table { return db.tables }

// Compact leaves the free space to the server, whose own command for that needs an administrator.
func (db *database) Compact(context.Context) error { return nil }

// inBackground starts work whose context ends when the database is closed.
func (db *database) inBackground(work func(context.Context)) {
	db.working.Go(func() { work(db.open) })
}

// explain says what to do about an error that concerns the user. It returns any other as it is.
func (db *database) explain(err error) error {
	switch {
	case hasCode(err, codeUnauthorized) && db.user == nil:
		return fmt.Errorf("%w: the server wants a user and a password, and the URI has none", ErrSignIn)
	case hasCode(err, codeUnauthorized):
		return fmt.Errorf("the MongoDB user lacks a role on the database %q: it takes readWrite, or read to export and check",
			db.Name())
	case db.user == nil || !refusedSignIn(err):
		return err
	}
	source := cmp.Or(db.user.AuthSource, "admin")
	if source == "$external" {
		return fmt.Errorf("%w: %w", ErrSignIn, err)
	}
	advice := "check the user and the password"
	if source != "admin" {
		advice += fmt.Sprintf("; the user was looked for in the database %q, so if it was made in admin, set authSource=admin",
			source)
	}
	return fmt.Errorf("%w: %s", ErrSignIn, advice)
}

// refusedSignIn leaves out a connection that merely broke during sign-in.
func refusedSignIn(err error) bool {
	_, duringSignIn := errors.AsType[*auth.Error](err)
	return hasCode(err, codeAuthenticationFailed) || (duringSignIn && !mongo.IsNetworkError(err) && !mongo.IsTimeout(err))
}

func hasCode(err error, code int) bool {
	answer, ok := errors.AsType[mongo.ServerError](err)
	return ok && answer.HasErrorCode(code)
}
