package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/fault"
)

const (
	// A replica works on three uploads at once, and on one of each tenant. Others wait, with their bodies unread.
	uploadSlots = 3
	// uploadTime is for each of waiting, sending the file, and the work on it.
	uploadTime = 5 * time.Minute
	// formOverhead is what a multipart body may have besides its file.
	formOverhead = 64 << 10
)

// UploadedFile is an uploaded file.
type UploadedFile struct {
	// Parameters are those of the query, and the other fields of a form.
	Parameters url.Values
	// Name is the one that the form or a Content-Disposition gives, or "".
	Name string

	content []byte
}

// Take returns the content, and forgets it.
func (f *UploadedFile) Take() []byte {
	content := f.content
	f.content = nil
	return content
}

// Upload calls handle with the file that is the body, or a part of it. That has more time than other requests.
func Upload(ctx context.Context, r *Request, most int64, handle func(context.Context, *UploadedFile) error) error {
	query, err := url.ParseQuery(r.HTTP.URL.RawQuery)
	if err != nil {
		return fault.InvalidParameter.Withf("the query is not percent-encoded; write %% as %%25 and ; as %%3B")
	}
	if r.HTTP.ContentLength > most+formOverhead {
		return tooLarge(most)
	}
	controller := http.NewResponseController(r.c.Writer)
	_ = controller.SetWriteDeadline(time.Now().Add(3 * uploadTime)) // only a connection has one
	ctx = context.WithoutCancel(ctx)
	waiting, cancel := context.WithTimeout(ctx, uploadTime)
	defer cancel()
	leave, err := r.front.uploads.hold(waiting, r.Tenant.ID, limits{slots: uploadSlots, oneEach: true})
	if err != nil {
		return err
	}
	defer leave()

	_, disposition, _ := mime.ParseMediaType(r.c.GetHeader("Content-Disposition")) // A name is not worth a refusal.
	file := &UploadedFile{Parameters: query, Name: disposition["filename"]}
	body := steadyBody{http.MaxBytesReader(nil, r.HTTP.Body, most+formOverhead), controller, time.Now().Add(uploadTime)}
	if err := file.read(body, r.c.GetHeader("Content-Type"), r.HTTP.ContentLength); err != nil {
		return uploadFailure(err, most)
	}
	if int64(len(file.content)) > most {
		return tooLarge(most)
	}
	ctx, cancel = r.Prolong(ctx)
	defer cancel()
	return handle(ctx, file)
}

// Prolong gives a request that changes many records as much time as the work on an upload has.
func (r *Request) Prolong(ctx context.Context) (context.Context, context.CancelFunc) {
	until := time.Now().Add(uploadTime)
	_ = http.NewResponseController(r.c.Writer).SetWriteDeadline(until.Add(longestStall)) // only a connection has one
	return context.WithDeadline(context.WithoutCancel(ctx), until)
}

// steadyBody cuts off a client that stops sending, because others may be waiting for its slot.
type steadyBody struct {
	body       io.Reader
	controller *http.ResponseController
	until      time.Time
}

func (b steadyBody) Read(p []byte) (int, error) {
	_ = b.controller.SetReadDeadline(time.Now().Add(min(longestStall, time.Until(b.until)))) // only a connection has one
	return b.body.Read(p)
}

func tooLarge(most int64) error { return fault.BodyTooLarge.Withf("it has over %d MB", most>>20) }

func uploadFailure(err error, most int64) error {
	_, large := errors.AsType[*http.MaxBytesError](err)
	switch {
	case large:
		return tooLarge(most)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return fault.MalformedBody.Withf("it took too long to arrive")
	case fault.Unknown(err):
		return fault.MalformedBody.Withf("it was cut short, or is not the form that its Content-Type says")
	}
	return err
}

func (f *UploadedFile) read(body io.Reader, contentType string, length int64) error {
	kind, params, _ := mime.ParseMediaType(contentType) // The content says what the file is.
	if kind != "multipart/form-data" {
		return f.readContent(body, params["charset"], length)
	}
	form := multipart.NewReader(body, params["boundary"])
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) && f.content == nil {
			return fault.MalformedBody.Withf("the form has no file")
		}
		if err == io.EOF { // A form that is cut short wraps it.
			return nil
		}
		if err != nil {
			return err
		}
		if err := f.readPart(part, length); err != nil {
			return err
		}
	}
}

func (f *UploadedFile) readPart(part *multipart.Part, length int64) error {
	if part.FileName() == "" && part.FormName() != "file" {
		value, err := io.ReadAll(io.LimitReader(part, 1000))
		f.Parameters.Add(part.FormName(), string(value))
		return err
	}
	if f.content != nil {
		return fault.MalformedBody.Withf("the form has more than one file")
	}
	f.Name = part.FileName()
	_, params, _ := mime.ParseMediaType(part.Header.Get("Content-Type"))
	return f.readContent(part, params["charset"], length)
}

// readContent takes a charset that is declared for a parameter. Clients say UTF-8 without looking, so not that one.
func (f *UploadedFile) readContent(from io.Reader, charset string, length int64) error {
	if charset != "" && !strings.EqualFold(charset, "utf-8") && !f.Parameters.Has("charset") {
		f.Parameters.Set("charset", charset)
	}
	content := bytes.NewBuffer(make([]byte, 0, max(length, 0)+bytes.MinRead))
	_, err := content.ReadFrom(from)
	f.content = content.Bytes()
	return err
}

// ShowReport answers with the report of a manifest.
func (r *Request) ShowReport(report api.ManifestReport) {
	status := http.StatusOK
	if report.Rejected {
		status = http.StatusUnprocessableEntity
	}
	r.Send(status, jsonType, r.Profile.Manifests.JSON(r.Route, r.Base, report))
}
