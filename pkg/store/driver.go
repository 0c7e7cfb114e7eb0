// Package store keeps a service's documents. A Collection gives typed access
// for the tenant in the context, on top of a Driver that need only change one
// record atomically.
package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"strconv"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/fault"
)

// The versions of the stored data.
const (
	// Format is that of a collection whose Spec names no other.
	Format = 1
	// LatestFormat is the highest that any collection has.
	LatestFormat = formats.Latest
)

// ID identifies a document in a tenant's collection. It is positive and below
// 2^53, so JavaScript reads it exactly. Zero stands for none.
type ID int64

// MaxID is the largest ID.
const MaxID ID = 1<<53 - 1

// maxNewID has 15 digits, which is as many as a spreadsheet keeps. The first release's IDs go up to MaxID.
const maxNewID ID = 1e15 - 1

// NewID returns a random ID of at most 15 digits.
func NewID() ID {
	var b [8]byte
	rand.Read(b[:])
	return idFrom(b[:], maxNewID)
}

func idFrom(b []byte, most ID) ID { return ID(binary.BigEndian.Uint64(b)%uint64(most)) + 1 }

// ParseID reads an ID in its one decimal spelling. Anything else gives zero.
func ParseID(s string) ID {
	n, err := strconv.ParseInt(s, 10, 64)
	if id := ID(n); err == nil && id > 0 && id <= MaxID && s[0] > '0' {
		return id
	}
	return 0
}

func (id ID) String() string { return strconv.FormatInt(int64(id), 10) }

// Cursor is a document's place in every listing: by creation, then by ID.
type Cursor struct {
	Created int64 `json:"created"` // Unix microseconds
	ID      ID    `json:"id"`
	// SortKey comes before both, in a listing that has a Sort.
	SortKey string `json:"sort_key,omitempty"`
}

func (c Cursor) compare(other Cursor) int {
	return cmp.Or(cmp.Compare(c.SortKey, other.SortKey), cmp.Compare(c.Created, other.Created), cmp.Compare(c.ID, other.ID))
}

// Query asks for the documents that have a tag.
type Query struct {
	Tag    string `json:"tag,omitempty"`
	After  Cursor `json:"after"`
	Offset int    `json:"offset"`
	Limit  int    `json:"limit"`
	// TotalOf, unless empty, is the tag whose count a Page gives as its total.
	TotalOf string `json:"-"`
	// Newest reverses the order, so After is then later than what follows it.
	Newest bool `json:"newest,omitzero"`
	// Continues says that the caller goes on to the next page, so only the last needs a total.
	Continues bool `json:"continues,omitzero"`
}

// Record is a document as a driver sees it.
type Record struct {
	Cursor
	Version int64
	Format  int
	Receipt string
	Epitaph string
	// Index is given with a write. A read need not return it.
	Index
	// Former is given with a replace: the Index that the version before was read with.
	Former Index
	// Body is a JSON object, or nil for a deleted document. Its record stays a while
	// as a tombstone, so that a delayed or repeated insert cannot bring the document back.
	// A record with an Epitaph is a tombstone even if it has a Body.
	Body []byte
	// Damage, unless nil, says why the driver could not read the record.
	Damage error
}

func (r Record) deleted() bool { return r.isEmpty() || r.Epitaph != "" }

// Index is what a document can be found by.
type Index struct {
	Tags []string
	// Unique, unless empty, is held by no other document of the tenant.
	Unique string
	// Rank orders the document in each of the lists that it is RankedIn. It is visible ASCII, or empty for none.
	Rank     string
	RankedIn []string
}

// ErrDuplicate says that an ID or a unique key is taken.
var ErrDuplicate error = fault.Code("duplicate")

// ErrNewerFormat says that a later version of the program wrote the data.
var ErrNewerFormat = errors.New("the data has a newer format than this program reads; upgrade marina")

// Driver is a database.
type Driver interface {
	// Table opens a table, creating it and its indexes as needed. Only a
	// table that is keyed need honour Index.Unique.
	Table(ctx context.Context, name string, keyed bool) (Table, error)
	Ping(ctx context.Context) error
	Close(ctx context.Context) error
}

// Table holds one kind of record for all tenants.
type Table interface {
	// For returns the only way to read or write records: as one tenant.
	For(tenant string) Partition
	// Tenants returns those among the given that have a record with the tag. With an error, it may return some.
	Tenants(ctx context.Context, among []string, tag string) ([]string, error)
}

// Partition is one tenant's part of a Table. A write that returns is durable.
// A write of several records is atomic for each, and not for all.
type Partition interface {
	// Get returns the records that exist, in any order.
	Get(ctx context.Context, ids []ID) ([]Record, error)
	// Holders returns the records that hold the unique keys, in any order.
	Holders(ctx context.Context, keys []string) ([]Record, error)
	// Page returns records in cursor order.
	Page(ctx context.Context, q Query) ([]Record, error)
	// Groups returns the first IDs under each tag, at most limit for each.
	Groups(ctx context.Context, tags []string, limit int) (map[string][]ID, error)
	// Count counts the records with a tag. Above 20,000 it may lag by seconds.
	Count(ctx context.Context, tag string) (int, error)
	// Insert adds the records that it can, and returns ErrDuplicate if that is not all.
	Insert(ctx context.Context, records []Record) error
	// Replace stores each record whose stored version is one below its own, and
	// returns how many that was. It returns ErrDuplicate for a taken unique key.
	Replace(ctx context.Context, records []Record) (int, error)
}
