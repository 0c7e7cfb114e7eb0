package sqlite

import (
	"errors"
	"path/filepath"
	"testing"
	"testing/cryptotest"
	"time"

	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/storetest"
)

func open(t *testing.T, path string) *database {
	t.Helper()
	db, err := Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close(t.Context()) })
	return db.(*database)
}

// fresh has a name that would break a connection string if it were not escaped.
func fresh(t *testing.T) store.Driver {
	return open(t, filepath.Join(t.TempDir(), "a #50% b", "test.db"))
}

func TestContract(t *testing.T) { storetest.Run(t, fresh) }

func TestCommitsAreSynced(t *testing.T) {
	var mode string
	var synchronous int
	var commits, checkpoints bool
	row := fresh(t).(*database).writer.QueryRowContext(t.Context(),
		"SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_fullfsync, pragma_checkpoint_fullfsync")
	if err := row.Scan(&mode, &synchronous, &commits, &checkpoints); err != nil || mode != "wal" || synchronous != 2 {
		t.Errorf("got %q, %d, %v; want wal, and 2 for FULL", mode, synchronous, err)
	}
	if !commits || !checkpoints {
		t.Errorf("fullfsync is %t for commits and %t for checkpoints; macOS needs both", commits, checkpoints)
	}
}

func TestNewerFileIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	if _, err := open(t, path).writer.ExecContext(t.Context(), "PRAGMA user_version = 2"); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), path); !errors.Is(err, store.ErrNewerFormat) {
		t.Errorf("got the error %v", err)
	}
}

type blank struct {
	store.Meta `json:"-"`
}

func (*blank) Index() store.Index { return store.Index{} }

func TestCollidingIDIsDrawnAgain(t *testing.T) {
	ctx := scope.WithTenant(t.Context(), "north")
	c, err := store.Open[*blank](ctx, store.DB{Driver: fresh(t), Timeout: time.Minute}, store.Spec{Name: "blanks"})
	if err != nil {
		t.Fatal(err)
	}
	for range 3 {
		cryptotest.SetGlobalRandom(t, 1)
		if _, _, err := c.Create(ctx, store.Creation{}, func() (*blank, error) { return &blank{}, nil }); err != nil {
			t.Fatal(err)
		}
	}
	if n, err := c.Count(ctx, store.All); n != 3 {
		t.Errorf("got %d documents and the error %v, want 3", n, err)
	}
}
