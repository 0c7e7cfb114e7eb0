// Package fault defines the coded errors that services return. A code survives
// an internal call, and a profile turns it into a status and a text.
package fault

import (
	"errors"
	"fmt"
	"maps"
)

// Code says why a request was not carried out. It is itself an error.
type Code string

func (c Code) Error() string { return string(c) }

// Faults of the request as a whole.
const (
	UnknownHost      Code = "unknown_host"
	RouteNotFound    Code = "route_not_found"
	MethodNotAllowed Code = "method_not_allowed"
	NotAcceptable    Code = "not_acceptable"
	TokenMissing     Code = "token_missing"
	TokenInvalid     Code = "token_invalid"
	TokenExpired     Code = "token_expired"
	RoleMissing      Code = "role_missing"
	RateLimited      Code = "rate_limited"
	UnsupportedMedia Code = "unsupported_media_type"
	BodyTooLarge     Code = "body_too_large"
	InvalidParameter Code = "invalid_parameter"
	Changed          Code = "precondition_failed"
	KeyReused        Code = "idempotency_key_reused"
	KeySpent         Code = "idempotency_key_spent"
)

// Faults of the body.
const (
	MalformedBody     Code = "malformed_body"
	EmptyBody         Code = "empty_body"
	MissingAttribute  Code = "missing_attribute"
	InvalidAttribute  Code = "invalid_attribute"
	TooManyAttributes Code = "too_many_attributes"
	NoKnownAttribute  Code = "no_known_attribute"
	IDChanged         Code = "id_changed"
	ManifestRefused   Code = "manifest_refused"
)

// Faults that depend on what is stored.
const (
	BoatNotFound     Code = "boat_not_found"
	LoadNotFound     Code = "load_not_found"
	OwnerNotFound    Code = "owner_not_found"
	SongNotFound     Code = "song_not_found"
	PlaylistNotFound Code = "playlist_not_found"
	NotOwner         Code = "not_owner"
	NoOwner          Code = "no_owner"
	HasOwner         Code = "has_owner"
	WrongUser        Code = "wrong_user"
	NameTaken        Code = "name_taken"
	LoadTaken        Code = "load_taken"
	AlreadyAboard    Code = "already_aboard"
	NotAboard        Code = "not_aboard"
	LoadDelivered    Code = "load_delivered"
	OverCapacity     Code = "over_capacity"
	NotOnPlaylist    Code = "not_on_playlist"
	LimitReached     Code = "limit_reached"
	QuotaExceeded    Code = "quota_exceeded"
	WebhookNotFound  Code = "webhook_not_found"
	ManifestNotFound Code = "manifest_not_found"
	VoyageNotFound   Code = "voyage_not_found"
	LinkNotFound     Code = "link_not_found"
	CursorExpired    Code = "cursor_expired"
	UpgradePending   Code = "upgrade_pending"
	TenantSuspended  Code = "tenant_suspended"
)

// Faults of the operator's routes.
const (
	TenantNotFound     Code = "tenant_not_found"
	TenantInFile       Code = "tenant_in_file"
	TenantNotSuspended Code = "tenant_not_suspended"
	TenantErasing      Code = "tenant_erasing"
	HostTaken          Code = "host_taken"
)

// Faults of the server.
const (
	// Busy means that other work is in the way and nothing was changed. Sagas
	// try again, so a client never sees it.
	Busy Code = "busy"
	// Unavailable means that the outcome is unknown, never that it failed.
	Unavailable Code = "unavailable"
	Overloaded  Code = "overloaded"
	Internal    Code = "internal"
	// Unreadable means that a stored document is damaged. Trying again does not help.
	Unreadable Code = "unreadable"
)

// Error is a code with particulars that are safe to show to the client.
type Error struct {
	Code   Code   `json:"code"`
	Detail string `json:"detail,omitempty"`
	// Fields says what is wrong with each bad attribute or parameter.
	Fields map[string]string `json:"fields,omitempty"`
}

func (e *Error) Error() string {
	if e.Detail == "" {
		return string(e.Code)
	}
	return string(e.Code) + ": " + e.Detail
}

func (e *Error) Unwrap() error { return e.Code }

// Withf returns the code with a detail.
func (c Code) Withf(format string, args ...any) error {
	return &Error{Code: c, Detail: fmt.Sprintf(format, args...)}
}

// At returns the code with what is wrong with one field.
func (c Code) At(field, problem string) error {
	return &Error{Code: c, Fields: map[string]string{field: problem}}
}

// AddField returns a copy of err that also says what is wrong with a field. A
// nil err gives an InvalidAttribute.
func AddField(err error, field, problem string) error {
	if err == nil {
		return InvalidAttribute.At(field, problem)
	}
	before := From(err)
	fields := map[string]string{}
	maps.Copy(fields, before.Fields)
	fields[field] = problem
	return &Error{Code: before.Code, Detail: before.Detail, Fields: fields}
}

// From returns the coded form of a non-nil error. One that has no code came
// from a store, a peer or a provider, and so is Unavailable.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if code, ok := errors.AsType[Code](err); ok {
		return &Error{Code: code}
	}
	return &Error{Code: Unavailable}
}

// Unknown reports whether err leaves open what happened.
func Unknown(err error) bool {
	return err != nil && From(err).Code == Unavailable
}
