package upgrade

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/sqlite"
)

const (
	tenants = 2
	each    = 120
)

var alone = Options{Alone: true, Progress: func(string, int) {}}

type thing struct {
	store.Meta `json:"-"`
	Name       string `json:"name"`
}

func (t *thing) Index() store.Index {
	return store.Index{Tags: []string{fmt.Sprint("format:", t.Format)}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func database(t *testing.T, folder, name string) store.DB {
	driver := must(sqlite.Open(t.Context(), filepath.Join(folder, name+".db")))
	t.Cleanup(func() { _ = driver.Close(context.Background()) })
	return store.DB{Driver: driver, Timeout: time.Minute}
}

// openOlder opens the things as the release before does.
func openOlder(t *testing.T, folder string) (*store.Collection[*thing], error) {
	return store.Open[*thing](t.Context(), database(t, folder, "things"), store.Spec{Name: "things", Format: formats.Previous})
}

func open(t *testing.T, folder string) (*Store, *store.Collection[*thing]) {
	s := must(Open(t.Context(), database(t, folder, Collection)))
	db := database(t, folder, "things")
	db.Formats = s.Follower
	spec := store.Spec{Name: "things", Missing: noRecord, Format: formats.Latest, Previous: formats.Previous}
	return s, must(store.Open[*thing](t.Context(), db, spec))
}

func ofTenant(t *testing.T, n int) context.Context {
	return scope.WithTenant(t.Context(), fmt.Sprint("t", n))
}

// olderStore returns a folder that the release before has filled.
func olderStore(t *testing.T) string {
	folder := t.TempDir()
	things := must(openOlder(t, folder))
	var some []store.Keyed[*thing]
	for i := range each {
		some = append(some, store.Keyed[*thing]{Key: fmt.Sprint(i), Doc: &thing{Name: "kept"}, Created: time.Now()})
	}
	for n := range tenants {
		must(things.InsertKeyed(ofTenant(t, n), some, nil))
	}
	return folder
}

// wantAt checks a store at which no command is at work.
func wantAt(t *testing.T, folder string, format int) {
	t.Helper()
	s, things := open(t, folder)
	status := must(s.Status(t.Context()))
	isWhole := status.Earlier+status.Latest == tenants*each
	if status.Complete != format || status.Writes != format || status.Begun != "" || !isWhole {
		t.Fatalf("the store is at %+v, want format %d", status, format)
	}
	for n := range tenants {
		if tagged := must(things.Count(ofTenant(t, n), fmt.Sprint("format:", format))); tagged != each {
			t.Fatalf("%d of %d have the index of format %d", tagged, each, format)
		}
	}
	if _, err := openOlder(t, folder); errors.Is(err, store.ErrNewerFormat) != (format == formats.Latest) {
		t.Fatalf("at format %d, the start of the release before gave %v", format, err)
	}
}

// stepped calls step before and within each part of a collection's work.
type stepped struct {
	formats.Collection
	step func() error
}

func (s stepped) around(work func() error) error {
	if err := s.step(); err != nil {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	return s.step()
}

func (s stepped) Mark(ctx context.Context, format int) error {
	return s.around(func() error { return s.Collection.Mark(ctx, format) })
}

func (s stepped) Rewrite(ctx context.Context, next func(int) error) error {
	return s.around(func() error {
		return s.Collection.Rewrite(ctx, func(n int) error { return errors.Join(s.step(), next(n)) })
	})
}

func (s stepped) MigrateRest(ctx context.Context) error {
	return s.around(func() error { return s.Collection.MigrateRest(ctx) })
}

func moveTo(t *testing.T, s *Store, format int) error {
	if format == formats.Latest {
		return s.Finish(t.Context(), alone)
	}
	return s.Back(t.Context(), alone)
}

// atEachStep begins a command on a new store for each of its steps, and calls interfere there.
func atEachStep(t *testing.T, to int, interfere func(folder string) error, after func(folder string, outcome error)) {
	for at := 1; ; at++ {
		folder := olderStore(t)
		s, _ := open(t, folder)
		if to == formats.Previous {
			must(0, s.Finish(t.Context(), alone))
		}
		steps := 0
		s.Collections[0] = stepped{s.Collections[0], func() error {
			if steps++; steps == at {
				// A command that is not alone leaves the others time to read the stage.
				return errors.Join(interfere(folder), s.Refresh(t.Context()))
			}
			return nil
		}}
		outcome := moveTo(t, s, to)
		if steps < at {
			if outcome != nil || steps < 8 {
				t.Fatalf("the whole command had %d steps, and gave %v", steps, outcome)
			}
			return
		}
		after(folder, outcome)
	}
}

func TestACommandThatIsCutOffAnywhereCanBeCompletedOrUndone(t *testing.T) {
	errCut := errors.New("cut off")
	for _, to := range []int{formats.Latest, formats.Previous} {
		for _, then := range []int{formats.Latest, formats.Previous} {
			atEachStep(t, to, func(string) error { return errCut }, func(folder string, outcome error) {
				s, _ := open(t, folder)
				status := must(s.Status(t.Context()))
				_, refusal := openOlder(t, folder)
				switch {
				case !errors.Is(outcome, errCut) || status.Begun == "":
					t.Fatalf("the command gave %v, and left %+v", outcome, status)
				case status.IsFinished() && status.Earlier > 0:
					t.Fatalf("queries rely on an index that is not complete: %+v", status)
				case refusal == nil && (status.Latest > 0 || status.Writes == formats.Latest):
					t.Fatalf("the release before starts at %+v", status)
				}
				must(0, moveTo(t, s, then))
				wantAt(t, folder, then)
			})
		}
	}
}

func TestTheLaterOfTwoCommandsDecides(t *testing.T) {
	for earlier, later := range map[int]int{formats.Latest: formats.Previous, formats.Previous: formats.Latest} {
		runLater := func(folder string) error {
			s, _ := open(t, folder)
			return moveTo(t, s, later)
		}
		atEachStep(t, earlier, runLater, func(folder string, outcome error) {
			if !errors.Is(outcome, ErrTakenOver) {
				t.Fatalf("the earlier command gave %v", outcome)
			}
			wantAt(t, folder, later)
		})
	}
}

func TestThisProgramLeavesADecoyAloneAndALostOneProvesNothing(t *testing.T) {
	folder := olderStore(t)
	s, things := open(t, folder)
	take := must(s.Collections[0].LeaveDecoy(t.Context()))
	must(0, things.Migrate(t.Context()))
	takeAnother := must(s.Collections[0].LeaveDecoy(t.Context()))
	if must(take()) {
		t.Error("this program was taken for an older one")
	}
	if _, err := takeAnother(); err == nil {
		t.Error("a decoy that another command has removed was believed")
	}
}

func TestOnlyAnEmptyStoreBeginsAtTheLatestFormat(t *testing.T) {
	wantAt(t, olderStore(t), formats.Previous)
	empty := t.TempDir()
	for range 2 {
		if s, _ := open(t, empty); s.Stage() != formats.At(formats.Latest) {
			t.Errorf("a new store is at %+v", s.Stage())
		}
	}
}

func TestAStoreOfALaterProgramIsRefused(t *testing.T) {
	folder := t.TempDir()
	s, _ := open(t, folder)
	must(0, s.update(t.Context(), func(r *record) error {
		r.Writes++
		return nil
	}))
	if _, err := Open(t.Context(), database(t, folder, Collection)); !errors.Is(err, store.ErrNewerFormat) {
		t.Errorf("it gave %v", err)
	}
}
