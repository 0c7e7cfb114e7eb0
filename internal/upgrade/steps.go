package upgrade

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/formats"
)

// decoyWait is several rounds of an older replica's migration.
const decoyWait = 3 * time.Second

// Finish moves the store to the latest format.
func (s *Store) Finish(ctx context.Context, o Options) error {
	if !o.Alone {
		if err := s.refuseOlderReplicas(ctx); err != nil {
			return err
		}
	}
	r, err := s.begin(ctx, "--finish", o)
	if err != nil {
		return err
	}
	// 1. No older program starts any more, and every replica writes the new format.
	if err := r.mark(ctx, formats.Latest); err != nil {
		return err
	}
	if err := r.moveTo(ctx, s.Stage().Complete, formats.Latest); err != nil {
		return err
	}
	// 2. The other records get it.
	for _, c := range s.Collections {
		if _, err := r.rewrite(ctx, c); err != nil {
			return err
		}
		if err := c.MigrateRest(ctx); err != nil {
			return err
		}
	}
	// 3. Queries and features rely on it.
	if err := r.moveTo(ctx, formats.Latest, formats.Latest); err != nil {
		return err
	}
	return r.end(ctx, formats.Latest)
}

// Back returns the store to the format of the release before. It takes the steps of Finish in reverse.
func (s *Store) Back(ctx context.Context, o Options) error {
	r, err := s.begin(ctx, "--back", o)
	if err != nil {
		return err
	}
	// 1. Nothing relies on the new format any more, and then no replica writes it.
	if err := r.moveTo(ctx, formats.Previous, s.Stage().Writes); err != nil {
		return err
	}
	if err := r.moveTo(ctx, formats.Previous, formats.Previous); err != nil {
		return err
	}
	if err := r.wait(ctx, o.WriteTimeout); err != nil {
		return err
	}
	// 2. The records get the old one.
	for _, c := range s.Collections {
		if err := r.rewriteAllBack(ctx, c); err != nil {
			return err
		}
	}
	// 3. The older program may start.
	return r.end(ctx, formats.Previous)
}

// rewriteAllBack leaves only those that cannot be read, which no program serves.
func (r *run) rewriteAllBack(ctx context.Context, c formats.Collection) error {
	for {
		_, left, err := c.Count(ctx)
		if err != nil || left == 0 {
			return err
		}
		written, err := r.rewrite(ctx, c)
		if err != nil || written == 0 {
			return err
		}
	}
}

// refuseOlderReplicas notices those that migrate records. No other leaves a trace in the store.
func (s *Store) refuseOlderReplicas(ctx context.Context) error {
	var takes []func() (bool, error)
	for _, c := range s.Collections {
		take, err := c.LeaveDecoy(ctx)
		if err != nil {
			return err
		}
		takes = append(takes, take)
	}
	if err := background.Sleep(ctx, decoyWait); err != nil {
		return err
	}
	var older []string
	for i, c := range s.Collections {
		migrated, err := takes[i]()
		if err != nil {
			return err
		}
		if migrated {
			older = append(older, c.Name())
		}
	}
	if older != nil {
		return &OlderReplicaError{strings.Join(older, " and ")}
	}
	return nil
}

// OlderReplicaError is the refusal to finish. Nothing has been changed.
type OlderReplicaError struct{ collections string }

func (e *OlderReplicaError) Error() string {
	return fmt.Sprintf("an older replica still serves %s, so nothing was changed; finish once the last has gone", e.collections)
}
