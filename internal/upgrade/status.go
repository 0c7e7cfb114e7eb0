package upgrade

import (
	"context"
	"fmt"

	"github.com/marina-freight/marina/internal/pkg/formats"
)

// Status is where a store stands.
type Status struct {
	formats.Stage
	// Begun is the flag of a command that is running or was cut off, or else empty.
	Begun string
	// Earlier and Latest count the records that are to be migrated, and those that have been.
	Earlier, Latest int
}

// Status reads every record's format.
func (s *Store) Status(ctx context.Context) (Status, error) {
	r, err := s.read(ctx)
	if err != nil {
		return Status{}, err
	}
	status := Status{Stage: r.Stage, Begun: r.Begun}
	for _, c := range s.Collections {
		earlier, latest, err := c.Count(ctx)
		if err != nil {
			return status, fmt.Errorf("counting %s: %w", c.Name(), err)
		}
		status.Earlier += earlier
		status.Latest += latest
	}
	return status, nil
}
