// Package saga runs changes that span services, and finishes those that were
// left. The steps themselves belong to the services.
package saga

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/scope"
	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/telemetry"
)

// PendingTag is the tag of a document that holds a Mark.
const PendingTag = "pending"

// patience is how long a saga is left alone by others that it obstructs. Like
// every time here it decides how soon something is done, never what: anyone
// may finish any saga at any moment.
const patience = 500 * time.Millisecond

// Mark records, in the document that a saga concerns, that the saga has begun.
type Mark struct {
	Saga  string    `json:"saga"`
	Since time.Time `json:"since"`
	Trace string    `json:"trace,omitempty"`
	// Actor is who began it. Whoever finishes the saga does so in their name.
	Actor string `json:"actor,omitempty"`
}

// Begin returns the mark of a saga that begins now.
func Begin(ctx context.Context, name string) *Mark {
	return &Mark{
		Saga: name, Since: time.Now().UTC().Truncate(time.Millisecond),
		Trace: telemetry.TraceParent(ctx), Actor: scope.From(ctx).Actor,
	}
}

// age counts a time in the future too, so a wrong clock cannot park a saga.
func (m *Mark) age() time.Duration { return time.Since(m.Since).Abs() }

// Yield makes way for the marked saga, and finishes it if it has stalled. It
// returns fault.Busy, so that the caller starts again, or what finish failed with.
func (m *Mark) Yield(ctx context.Context, finish func(context.Context) error) error {
	if m.age() > patience {
		if err := Resume(ctx, []*Mark{m}, finish); err != nil {
			return err
		}
	}
	return fault.Busy
}

// Resume finishes sagas that other requests began.
func Resume(ctx context.Context, marks []*Mark, finish func(context.Context) error) error {
	traces := make([]string, len(marks))
	for i, m := range marks {
		traces[i] = m.Trace
	}
	ctx, span := telemetry.StartLinked(ctx, "recover "+marks[0].Saga, traces)
	err := finish(ctx)
	span.End(ctx, err)
	if err == nil {
		for _, m := range marks {
			telemetry.Saga(ctx, m.Saga, "recovered")
		}
	}
	return err
}

// Run is Retry for a saga, which it traces and counts under a name.
func Run(ctx context.Context, name string, attempt func(context.Context) error) error {
	ctx, span := telemetry.Start(ctx, "saga", name)
	telemetry.Saga(ctx, name, "started")
	err := Retry(ctx, attempt)
	span.End(ctx, err)
	switch {
	case err == nil:
		telemetry.Saga(ctx, name, "completed")
	case fault.Unknown(err):
		telemetry.Saga(ctx, name, "interrupted")
	default:
		telemetry.Saga(ctx, name, "refused")
	}
	return err
}

// Retry calls attempt until it returns anything but fault.Busy.
func Retry(ctx context.Context, attempt func(context.Context) error) error {
	for wait := 2 * time.Millisecond; ; wait = min(2*wait, 100*time.Millisecond) {
		if err := attempt(ctx); !errors.Is(err, fault.Busy) {
			return err
		}
		jitter := time.Duration(store.NewID()) % wait
		select {
		case <-time.After(wait/2 + jitter):
		case <-ctx.Done():
			return fmt.Errorf("other work stayed in the way: %w", ctx.Err())
		}
	}
}

// Step traces one step of a saga.
func Step(ctx context.Context, name string, step func(context.Context) error) error {
	ctx, span := telemetry.Start(ctx, "step", name)
	err := step(ctx)
	span.End(ctx, err)
	return err
}

// Compensated counts a saga that was undone after it had stored something.
func Compensated(ctx context.Context, name string) { telemetry.Saga(ctx, name, "compensated") }
