package app

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v7"
	"github.com/go-json-experiment/json"
	"golang.org/x/term"

	"github.com/marina-freight/marina/internal/pkg/retry"
	"github.com/marina-freight/marina/pkg/api"
)

// Manifest sends a spreadsheet to a running installation.
type Manifest struct {
	File     string            `arg:"" help:"CSV, TSV or XLSX file, or - for standard input."`
	URL      string            `default:"http://localhost:8080" help:"Address of the tenant."`
	Token    string            `help:"Token to send. Other users cannot see it in the variable."`
	DryRun   bool              `help:"Report, and store nothing."`
	SkipBad  bool              `help:"Store the rows that have no problem."`
	Strict   bool              `help:"Store nothing if there is a doubt."`
	Update   bool              `help:"Change the loads that differ from their rows."`
	Replaces string            `placeholder:"ID" help:"The import of which this file is the corrected whole."`
	Keep     []string          `sep:"none" placeholder:"HEADER|all" help:"Keep a column as a detail of each load. Repeatable."`
	Sheet    string            `placeholder:"NAME" help:"Sheet of a workbook, or * for all that have the same headers."`
	Column   map[string]string `mapsep:"none" placeholder:"FIELD=HEADER" help:"As in weight='Gross wt' or '$$C'. Repeatable."`
	Set      map[string]string `mapsep:"none" placeholder:"FIELD=VALUE" help:"Value of each row that has none. Repeatable."`
	Unit     map[string]string `mapsep:"," placeholder:"FIELD=UNIT" help:"Unit of the file's amounts, as in weight=lb."`
	Dates    string            `placeholder:"dmy|mdy" help:"Whether 03/04/2026 begins with the day or the month."`
	Decimal  string            `placeholder:"comma|point" help:"The sign before decimals."`
	Charset  string            `placeholder:"NAME" help:"Code page of text, such as windows-1250."`

	WeightPer    string `placeholder:"line|piece" help:"With piece, a weight is multiplied by the quantity."`
	VolumePer    string `placeholder:"line|piece" help:"With piece, a volume is multiplied by the quantity."`
	Hidden       string `placeholder:"skip|read" help:"What to do with hidden rows."`
	Sums         string `placeholder:"skip|read|labelled" help:"What to do with rows that may be totals."`
	Unweighed    string `placeholder:"accept|refuse" help:"Whether a row with no weight may join the one above."`
	StatedWeight string `placeholder:"ignore" help:"Accept that the file's own total differs."`
}

// Run prints the report, and fails if a row was refused.
func (m Manifest) Run(ctx context.Context) error {
	content, err := m.read()
	if err != nil {
		return err
	}
	address, err := m.address()
	if err != nil {
		return err
	}
	var sent atomic.Int64
	stop := showUpload(&sent, len(content))
	// Sending a file again creates nothing twice, so whatever may pass is tried again.
	report, err := retry.Do(ctx, func() (manifestReport, error) { return m.send(ctx, address, content, &sent) },
		backoff.WithMaxTries(5))
	stop()
	if err != nil {
		return err
	}
	report.updates = m.Update || m.Replaces != ""
	report.print(os.Stdout)
	return report.failure()
}

func (m Manifest) read() ([]byte, error) {
	file := os.Stdin
	if m.File != "-" {
		opened, err := os.Open(m.File)
		if err != nil {
			return nil, err
		}
		defer func() { _ = opened.Close() }()
		file = opened
	}
	content, err := io.ReadAll(io.LimitReader(file, api.MaxManifestBytes+1))
	if len(content) > api.MaxManifestBytes {
		return nil, fmt.Errorf("%s is larger than the limit of 20 MB; split it", m.File)
	}
	return content, err
}

func (m Manifest) address() (string, error) {
	base, err := parseURL(m.URL)
	if err != nil {
		return "", err
	}
	address := base.JoinPath("manifests")
	address.RawQuery = m.parameters().Encode()
	return address.String(), nil
}

// parameters leaves out those that are not set, which an older server would refuse.
func (m Manifest) parameters() url.Values {
	params := url.Values{}
	for name, on := range map[string]bool{"dry_run": m.DryRun, "skip_bad": m.SkipBad, "strict": m.Strict, "update": m.Update} {
		if on {
			params.Set(name, "true")
		}
	}
	for name, value := range map[string]string{
		"sheet": m.Sheet, "dates": m.Dates, "decimal": m.Decimal, "charset": m.Charset, "weight_per": m.WeightPer,
		"volume_per": m.VolumePer, "hidden": m.Hidden, "sums": m.Sums, "unweighed": m.Unweighed, "stated_weight": m.StatedWeight,
		"replaces": m.Replaces,
	} {
		if value != "" {
			params.Set(name, value)
		}
	}
	for group, values := range map[string]map[string]string{"column.": m.Column, "set.": m.Set, "unit.": m.Unit} {
		for field, value := range values {
			params.Set(group+field, value)
		}
	}
	for _, header := range m.Keep {
		params.Add("keep", header)
	}
	return params
}

func (m Manifest) send(ctx context.Context, address string, content []byte, sent *atomic.Int64) (manifestReport, error) {
	var report manifestReport
	sent.Store(0)
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, address, countingReader{bytes.NewReader(content), sent})
	if err != nil {
		return report, backoff.Permanent(err)
	}
	req.ContentLength = int64(len(content))
	req.Header.Set("Content-Type", "application/octet-stream")
	if m.File != "-" {
		name := map[string]string{"filename": filepath.Base(m.File)}
		req.Header.Set("Content-Disposition", mime.FormatMediaType("attachment", name))
	}
	req.Header.Set("Expect", "100-continue") // A refusal then arrives whole, before the file has been sent.
	if token := strings.TrimSpace(m.Token); token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	res, err := commandTransport().RoundTrip(req)
	if err != nil {
		return report, fmt.Errorf("%s did not answer (%w); sending the file again creates nothing twice", m.URL, err)
	}
	defer res.Body.Close()
	isJSON := json.UnmarshalRead(io.LimitReader(res.Body, 4<<20), &report) == nil
	if isJSON && report.Columns != nil {
		return report, nil
	}
	err = errors.New(cmp.Or(report.refusal(), m.URL+" answered "+res.Status))
	switch {
	case res.StatusCode == http.StatusUnauthorized:
		err = fmt.Errorf("%w; set MARINA_TOKEN", err)
	case res.StatusCode == http.StatusTooManyRequests || res.StatusCode > http.StatusInternalServerError:
		return report, err
	}
	return report, backoff.Permanent(err)
}

type countingReader struct {
	io.Reader
	count *atomic.Int64
}

func (r countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}

// showUpload keeps a line up to date until it is stopped, if standard error is a terminal.
func showUpload(sent *atomic.Int64, size int) (stop func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return func() {}
	}
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for began, tick := time.Now(), time.Tick(200*time.Millisecond); ; {
			if n := int(sent.Load()); n < size {
				fmt.Fprintf(os.Stderr, "%ssending: %d%%", eraseLine, 100*n/size)
			} else {
				fmt.Fprintf(os.Stderr, "%ssent; importing: %.0f s", eraseLine, time.Since(began).Seconds())
			}
			select {
			case <-tick:
			case <-stopping:
				fmt.Fprint(os.Stderr, eraseLine)
				return
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}
