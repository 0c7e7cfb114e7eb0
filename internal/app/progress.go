package app

import (
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/marina-freight/marina/internal/archive"
)

const eraseLine = "\r\x1b[K"

// progress keeps a line up to date if standard error is a terminal. Done
// replaces it with the summary, unless there is an error, which it returns.
func progress() (show archive.Progress, done func(error, string) error) {
	terminal := term.IsTerminal(int(os.Stderr.Fd()))
	show = func(stage string, records int) {
		if terminal && records%1000 == 0 {
			fmt.Fprintf(os.Stderr, "%s%s: %d records", eraseLine, stage, records)
		}
	}
	return show, func(err error, summary string) error {
		if terminal {
			fmt.Fprint(os.Stderr, eraseLine)
		}
		if err == nil {
			fmt.Fprintln(os.Stderr, summary)
		}
		return err
	}
}
