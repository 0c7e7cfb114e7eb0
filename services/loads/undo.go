package loads

import (
	"context"
	"time"

	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/internal/pkg/serve"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/saga"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/services/internal/manifest"
)

const undoSaga = "undo-import"

// undoing says that an import's loads are being deleted.
type undoing struct {
	Mark    *saga.Mark `json:"mark"`
	Removed int        `json:"removed,omitzero"`
}

func (s *server) undoImport(ctx context.Context, r serve.Removal) error {
	isDryRun, err := manifest.ParseDryRun(r.HTTP.URL.RawQuery)
	if err != nil {
		return err
	}
	ctx, cancel := r.Prolong(ctx)
	defer cancel()
	do := s.undo
	if isDryRun {
		do = s.previewUndo
	}
	removal, err := do(ctx, r.ID("manifest_id"))
	if err != nil {
		return err
	}
	return r.Report(removal)
}

// undo is the saga that deletes an import, and those of its loads that are waiting. Once the mark is stored, it runs to its end.
func (s *server) undo(ctx context.Context, id store.ID) (removal api.Removal, err error) {
	err = saga.Run(ctx, undoSaga, func(ctx context.Context) error {
		// 1. The import is marked.
		i, err := s.imports.Update(ctx, id, func(i *imported) error {
			if len(i.Marks()) == 0 {
				i.Undoing = &undoing{Mark: saga.Begin(ctx, undoSaga)}
			}
			return nil
		})
		if err != nil {
			return err
		}
		if i.Undoing == nil {
			return s.awaitRest(ctx, i)
		}
		removed, err := s.finishUndoing(ctx, i)
		if err != nil {
			return err
		}
		removal, err = s.previewRemoval(ctx, i.leftovers())
		removal.Removed = removed
		return err
	})
	return removal, err
}

// finishUndoing takes the steps after the mark. Recovery takes them too.
func (s *server) finishUndoing(ctx context.Context, i *imported) (removed int, err error) {
	ctx, removed = scope.WithActor(ctx, i.Undoing.Mark.Actor), i.Undoing.Removed
	// 2. Each load is deleted, or leaves the batch.
	err = s.removeBatch(ctx, i.ownLoads(), i.leftovers(), func(more int) error {
		removed += more
		_, err := s.imports.Update(ctx, i.ID, func(i *imported) error {
			i.Undoing.Removed = max(i.Undoing.Removed, removed)
			noteProgress(i.Undoing.Mark)
			return nil
		})
		return ignoreUndone(err)
	})
	if err != nil {
		return 0, err
	}
	// 3. The import is deleted.
	_, err = s.imports.UpdateMany(ctx, []store.ID{i.ID}, (*imported).Delete)
	return removed, err
}

// removeBatch deletes the loads that are waiting, and tells of each part. The others become leftovers.
func (s *server) removeBatch(ctx context.Context, batch, leftovers store.ID, progress func(removed int) error) error {
	for loads, err := range s.loads.Walk(ctx, batchTag(batch), rowsAtOnce) {
		if err != nil {
			return err
		}
		outcome, err := s.correct(ctx, plan{ID: store.NewID(), Leftovers: leftovers}, lists.Map(loads, removalOf))
		if err != nil {
			return err
		}
		if err := progress(len(loads) - len(outcome.kept)); err != nil {
			return err
		}
	}
	return nil
}

// noteProgress keeps recovery away from a long saga that has not stalled.
func noteProgress(m *saga.Mark) { m.Since = time.Now().UTC().Truncate(time.Millisecond) }

func (s *server) previewUndo(ctx context.Context, id store.ID) (api.Removal, error) {
	batch, err := s.imports.Get(ctx, id)
	if err != nil {
		return api.Removal{}, err
	}
	return s.previewRemoval(ctx, batch.ownLoads())
}

// previewRemoval says what would become of a batch's loads.
func (s *server) previewRemoval(ctx context.Context, batch store.ID) (removal api.Removal, err error) {
	for l, err := range lists.Flatten(s.loads.Walk(ctx, batchTag(batch), rowsAtOnce)) {
		switch {
		case err != nil:
			return removal, err
		case l.isWaiting():
			removal.Removed++
		default:
			removal.Kept = append(removal.Kept, l.ID)
		}
	}
	return removal, nil
}
