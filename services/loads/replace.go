package loads

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
)

const (
	replaceSaga = "replace-import"
	// abandonedAfter is far longer than a request takes to store its steps.
	abandonedAfter = time.Hour
)

// replacement says that a corrected file is taking an import's place. What is to be done is in its steps.
type replacement struct {
	plan
	Mark  *saga.Mark `json:"mark"`
	Steps int        `json:"steps,omitzero"`
	Done  int        `json:"done,omitzero"`
	// Successor is the ID of the corrected file's import. It may be this one.
	Successor store.ID `json:"successor"`
	By        upload   `json:"by"`
}

// step is a part of a replacement. Its ID is the plan's, plus its number.
type step struct {
	store.Meta  `json:"-"`
	Import      store.ID     `json:"import"`
	Plan        store.ID     `json:"plan"`
	Corrections []correction `json:"corrections,omitempty"`
	NewLoads    []newLoad    `json:"new_loads,omitempty"`
}

// newLoad has its ID already, so that a late step cannot bring it back.
type newLoad struct {
	store.Cursor
	Row   string    `json:"row"`
	Cargo api.Cargo `json:"cargo"`
}

const noStep fault.Code = "step_not_found"

func (*step) Index() store.Index { return store.Index{} }

// Validate checks a step that comes from an export.
func (st *step) Validate() error {
	for _, l := range st.NewLoads {
		if err := (&load{Cargo: l.Cargo}).Validate(); err != nil {
			return err
		}
	}
	return nil
}

// replace is the saga that makes an import's loads those of a corrected file: all of them in the end, or none.
func (s *server) replace(ctx context.Context, old *imported, r replacement, steps iter.Seq[*step]) (outcome, error) {
	if err := s.deleteAbandonedSteps(ctx); err != nil {
		return outcome{}, err
	}
	// 1. The steps are stored. Undo: none is needed, as nothing names them yet.
	for st := range steps {
		st.Import, st.Plan = old.ID, r.ID
		if err := s.steps.InsertAt(ctx, st, store.Cursor{Created: time.Now().UnixMicro(), ID: r.stepID(r.Steps)}); err != nil {
			return outcome{}, err
		}
		r.Steps++
	}
	// 2. The import names them, unless it has changed since it was read. From here on the saga runs to its end.
	r.Mark = saga.Begin(ctx, replaceSaga)
	marked, err := s.imports.Update(ctx, old.ID, func(i *imported) error {
		if i.Revision != old.Revision || len(i.Marks()) > 0 {
			return errImportChanged
		}
		i.Revision++
		i.Replacement = &r
		return nil
	})
	if err != nil {
		return outcome{}, err
	}
	return s.finishReplacement(ctx, marked)
}

func (r replacement) stepID(n int) store.ID { return r.ID + store.ID(n) }

// finishReplacement takes the steps after the mark. Recovery takes them too, and comes to the same end.
func (s *server) finishReplacement(ctx context.Context, old *imported) (o outcome, err error) {
	r := *old.Replacement
	ctx = scope.WithActor(ctx, r.Mark.Actor)
	whilePending := func(change func(*imported)) error {
		_, err := s.imports.UpdateMany(ctx, []store.ID{old.ID}, func(i *imported) {
			if i.Replacement != nil && i.Replacement.ID == r.ID {
				change(i)
			}
		})
		return err
	}
	// 3. Each step is taken.
	for n := r.Done; n < r.Steps; n++ {
		more, err := s.takeStep(ctx, r.plan, r.stepID(n))
		if err != nil {
			return o, err
		}
		o.add(more)
		err = whilePending(func(i *imported) {
			i.Replacement.Done = max(i.Replacement.Done, n+1)
			noteProgress(i.Replacement.Mark)
		})
		if err != nil {
			return o, err
		}
	}
	// 4. The corrected file's import takes the batch over.
	isTakenOver, err := s.storeSuccessor(ctx, old.ID, r)
	if err != nil {
		return o, err
	}
	// 5. The mark goes, and then the steps.
	err = whilePending(func(i *imported) {
		i.Replacement = nil
		if r.Successor == i.ID {
			i.upload = r.By
		} else if isTakenOver {
			i.ReplacedBy = r.Successor
		}
	})
	for n := 0; n < r.Steps && err == nil; n++ {
		_, err = s.steps.UpdateMany(ctx, []store.ID{r.stepID(n)}, (*step).Delete)
	}
	return o, err
}

func (s *server) takeStep(ctx context.Context, p plan, id store.ID) (outcome, error) {
	st, err := s.steps.Get(ctx, id)
	if errors.Is(err, noStep) {
		return outcome{}, nil // Someone else has finished the saga.
	}
	if err != nil {
		return outcome{}, err
	}
	loads := lists.Map(st.NewLoads, func(n newLoad) *load {
		l := s.loadOfRow(ctx, n.Cargo, n.Row, p.Batch)
		l.Cursor = n.Cursor
		return l
	})
	if err := s.loads.InsertAbsent(ctx, loads...); err != nil {
		return outcome{}, err
	}
	return s.correct(ctx, p, st.Corrections)
}

// storeSuccessor reports whether that has the batch. One that was there before may have been undone or replaced meanwhile.
func (s *server) storeSuccessor(ctx context.Context, old store.ID, r replacement) (bool, error) {
	if r.Successor == old {
		return false, nil
	}
	successor := &imported{upload: r.By, Batch: r.Batch}
	successor.Cursor = store.Cursor{Created: time.Now().UnixMicro(), ID: r.Successor}
	if err := s.imports.InsertAbsent(ctx, successor); err != nil {
		return false, err
	}
	found, err := s.imports.UpdateMany(ctx, []store.ID{r.Successor}, func(i *imported) {
		if i.Batch != r.Batch && i.ReplacedBy == 0 && len(i.Marks()) == 0 {
			i.upload, i.Batch = r.By, r.Batch
			i.Revision++
		}
	})
	return len(found) > 0 && found[0].Batch == r.Batch, err
}

// deleteAbandonedSteps deletes those that a crash has left, before step 2 or in step 5.
func (s *server) deleteAbandonedSteps(ctx context.Context) error {
	for st, err := range lists.Flatten(s.steps.Walk(ctx, store.All, 1)) {
		if err != nil || time.Since(time.UnixMicro(st.Created)) < abandonedAfter {
			return err
		}
		i, err := s.imports.Get(ctx, st.Import)
		if ignoreUndone(err) != nil {
			return err
		}
		if err == nil && i.Replacement != nil && i.Replacement.ID == st.Plan {
			continue
		}
		if _, err := s.steps.UpdateMany(ctx, []store.ID{st.ID}, (*step).Delete); err != nil {
			return err
		}
	}
	return nil
}
