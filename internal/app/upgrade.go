package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/formats"
	"github.com/marina-freight/marina/internal/upgrade"
)

// finishAtStart is how long marina dev migrates before it serves, and leaves the rest to the background.
const finishAtStart = 2 * time.Second

// Upgrade says which format a store has, or changes that.
type Upgrade struct {
	Storage
	Finish bool `env:"-" help:"Move the store to this program's format. Run it once no older replica is left."`
	Back   bool `env:"-" help:"Return the store to the format of the release before."`
}

// Run can be run again, and beside running services.
func (u Upgrade) Run(ctx context.Context) error {
	if u.Finish && u.Back {
		return errors.New("give --finish or --back, and not both")
	}
	u.Config = "" // It concerns all tenants, whether they are served or not.
	return Target{Storage: u.Storage}.open(ctx, true, func(d data) error {
		var err error
		switch {
		case u.Finish:
			err = u.move(ctx, d.formats.Finish, formats.Latest)
		case u.Back:
			err = u.move(ctx, d.formats.Back, formats.Previous)
		}
		if err != nil {
			return err
		}
		status, err := d.formats.Status(ctx)
		if err == nil {
			u.report(status)
		}
		return err
	})
}

func (u Upgrade) move(ctx context.Context, steps func(context.Context, upgrade.Options) error, format int) error {
	fmt.Fprintf(os.Stderr, "Moving %s to format %d, beside the running services.\n", u.place(), format)
	show, done := timedProgress()
	err := steps(ctx, upgrade.Options{WriteTimeout: u.Timeout, Progress: show})
	done()
	_, refused := errors.AsType[*upgrade.OlderReplicaError](err)
	if err == nil || refused || errors.Is(err, upgrade.ErrTakenOver) {
		return err
	}
	return fmt.Errorf("%w; the services go on, and running this again completes it", err)
}

// timedProgress keeps a line up to date on a terminal. Elsewhere it writes one now and then, as the work can take long.
func timedProgress() (show func(collection string, written int), done func()) {
	begin, end, interval := "", "\n", 5*time.Second
	if term.IsTerminal(int(os.Stderr.Fd())) {
		begin, end, interval = eraseLine, "", 200*time.Millisecond
	}
	var shown time.Time
	show = func(collection string, written int) {
		if written > 0 && time.Since(shown) > interval {
			fmt.Fprintf(os.Stderr, "%s%s: %d written%s", begin, collection, written, end)
			shown = time.Now()
		}
	}
	return show, func() { fmt.Fprint(os.Stderr, begin) }
}

func (u Upgrade) report(s upgrade.Status) {
	fmt.Printf("The store has format %d, and this program knows format %d.\n", s.Complete, formats.Latest)
	fmt.Printf("Records left to migrate: %d of %d.\n", s.Earlier, s.Earlier+s.Latest)
	switch {
	case s.Begun != "":
		fmt.Printf("marina upgrade %s is running, or was cut off. Running it again completes it.\n", s.Begun)
	case s.IsFinished() && s.Earlier > 0:
		fmt.Println("The services migrate those, unless they cannot be read. marina check names such records.")
	case s.IsFinished():
		fmt.Println("The upgrade is finished. The release before can serve this store only after marina upgrade --back.")
	case s.Latest > 0:
		fmt.Printf("The release before cannot serve %d. Run marina upgrade --back, and marina check for any left.\n", s.Latest)
	default:
		fmt.Println("The release before can serve this store. Once no replica of it is left, run marina upgrade --finish.")
	}
}

// openFormats opens the record of the store's format, which is kept as that of the issuers is.
func (p *Process) openFormats(ctx context.Context, storage Storage, beside string, wait time.Duration) (err error) {
	if storage.MongoDB == "" {
		beside = upgrade.Collection
	}
	if err := p.openStore(ctx, storage, beside, wait); err != nil {
		return err
	}
	p.formats, err = upgrade.Open(ctx, p.database(beside))
	if err == nil && p.front != nil {
		p.front.Formats = p.formats.Follower
	}
	return err
}

// finishAlone is for an embedded store, which no other replica shares.
func (p *Process) finishAlone(ctx context.Context) {
	if p.formats.Stage().IsFinished() {
		return
	}
	waiting, finished := context.WithCancel(ctx)
	p.working.Go(func() {
		defer finished()
		err := p.formats.Finish(p.work, upgrade.Options{Alone: true, Progress: func(string, int) {}})
		if err == nil {
			slog.InfoContext(ctx, "the store has been migrated; the release before needs marina upgrade --back")
		} else if p.work.Err() == nil {
			slog.WarnContext(ctx, "the store was not migrated, and will be at the next start", "error", err)
		}
	})
	_ = background.Sleep(waiting, finishAtStart)
}
