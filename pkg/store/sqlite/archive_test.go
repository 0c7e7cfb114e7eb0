package sqlite

import (
	"fmt"
	"testing"
	"time"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

type named struct {
	store.Meta `json:"-"`
	Name       string `json:"name,omitempty"`
}

func (n *named) Index() store.Index { return store.Index{Unique: n.Name} }
func (n *named) Validate() error    { return nil }
func (n *named) Concede() bool      { n.Name = ""; return true }

func TestAnExportHoldsNoKeyTwice(t *testing.T) {
	ctx := scope.WithTenant(t.Context(), "north")
	db := store.DB{Driver: fresh(t), Timeout: time.Minute}
	c, err := store.Open[*named](ctx, db, store.Spec{Name: "names", Taken: fault.NameTaken})
	if err != nil {
		t.Fatal(err)
	}
	archive, records := store.ArchiveOf(c), make([]store.Record, 2500)
	for i := range records {
		data := fmt.Appendf(nil, `{"name":"%d"}`, i+1)
		records[i], _ = archive.Prepare(store.Entry{ID: store.ID(i + 1), Created: time.Unix(1, 0), Data: data})
	}
	if err := archive.Import(ctx, records); err != nil {
		t.Fatal(err)
	}
	// Once the first is written, its name passes to the last.
	var last string
	err = archive.Export(ctx, func(e store.Entry) (err error) {
		if last = string(e.Data); e.ID == 1 {
			_, _ = c.UpdateMany(ctx, []store.ID{1}, (*named).Delete)
			_, err = c.Update(ctx, 2500, func(n *named) error { n.Name = "1"; return nil })
		}
		return err
	})
	if err != nil || last != "{}" {
		t.Errorf("the last is %s, with the error %v", last, err)
	}
}
