package upgrade

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/pkg/store"
)

// restPerWork is how long a rewrite rests for each unit of time that a batch took, to leave the store to the requests.
const restPerWork = 1

// ErrTakenOver ends a command when another has begun, which then decides the format.
var ErrTakenOver = errors.New("a later marina upgrade has taken over")

// Options says how a command runs.
type Options struct {
	// Alone says that no other process uses the store, so that none is looked for or waited for.
	Alone bool
	// WriteTimeout is the longest that a service's write is on its way.
	WriteTimeout time.Duration
	// Progress is told after each batch how many documents of a collection have been written.
	Progress func(collection string, written int)
}

// run is one command at work.
type run struct {
	*Store
	Options
	id store.ID
}

func (s *Store) begin(ctx context.Context, flag string, o Options) (*run, error) {
	if err := s.insertUnlessThere(ctx, formats.At(formats.Previous)); err != nil {
		return nil, err
	}
	r := &run{Store: s, Options: o, id: store.NewID()}
	return r, s.update(ctx, func(stored *record) error {
		stored.Begun = flag
		stored.Run = r.id
		return nil
	})
}

func (r *run) end(ctx context.Context, format int) error {
	if err := r.mark(ctx, format); err != nil {
		return err
	}
	return r.updateOwn(ctx, func(stored *record) {
		stored.Begun = ""
		stored.Run = 0
	})
}

func (r *run) updateOwn(ctx context.Context, change func(*record)) error {
	return r.update(ctx, func(stored *record) error {
		if stored.Run != r.id {
			return ErrTakenOver
		}
		change(stored)
		return nil
	})
}

func (r *run) checkOwn(ctx context.Context) error { return r.updateOwn(ctx, func(*record) {}) }

// moveTo returns once every replica knows the stage. It waits even if that is no change, as the run before may not have.
func (r *run) moveTo(ctx context.Context, complete, writes int) error {
	err := r.updateOwn(ctx, func(stored *record) {
		stored.Stage = formats.Stage{Complete: complete, Writes: writes, Reached: max(stored.Reached, writes)}
	})
	if err != nil {
		return err
	}
	return r.wait(ctx, formats.Lag)
}

func (r *run) wait(ctx context.Context, d time.Duration) error {
	if r.Alone {
		return nil
	}
	return background.Sleep(ctx, d)
}

// mark sets each collection's marker. If a later command has come and gone meanwhile, it puts back what that left.
func (r *run) mark(ctx context.Context, format int) error {
	if err := r.checkOwn(ctx); err != nil {
		return err
	}
	if err := r.markAll(ctx, format); err != nil {
		return err
	}
	stored, err := r.read(ctx)
	switch {
	case err != nil || stored.Run == r.id:
		return err
	case stored.Begun == "":
		return errors.Join(ErrTakenOver, r.markAll(ctx, stored.Writes))
	}
	return ErrTakenOver // Each command marks as its last step.
}

func (s *Store) markAll(ctx context.Context, format int) error {
	for _, c := range s.Collections {
		if err := c.Mark(ctx, format); err != nil {
			return fmt.Errorf("marking %s: %w", c.Name(), err)
		}
	}
	return nil
}

// rewrite returns how many documents it wrote.
func (r *run) rewrite(ctx context.Context, c formats.Collection) (written int, err error) {
	if err := r.checkOwn(ctx); err != nil {
		return 0, err
	}
	stage, began := r.Stage(), time.Now()
	err = c.Rewrite(ctx, func(n int) error {
		written += n
		r.Progress(c.Name(), written)
		if r.Stage() != stage {
			return ErrTakenOver
		}
		err := r.wait(ctx, restPerWork*time.Since(began))
		began = time.Now()
		return err
	})
	if err != nil {
		return written, fmt.Errorf("writing %s again: %w", c.Name(), err)
	}
	return written, nil
}
