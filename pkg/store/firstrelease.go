package store

import "time"

// The first release derives longer IDs from an idempotency key, so a create reads both series. A
// guard is a record in the long series which makes that release answer 503, where it would
// create a second document. It is in no list, and is purged as a tombstone is.
// Once an upgrade is finished, no such replica is left, and none is stored.
const (
	guardEpitaph = "guard"
	// guardFormat is the first format that the first release refuses.
	guardFormat = 2
)

func (r Record) isGuard() bool { return r.Epitaph == guardEpitaph }

func (c Creation) guard(id ID) Record {
	return Record{
		Cursor:  Cursor{Created: time.Now().UnixMicro(), ID: id},
		Version: 1, Format: guardFormat, Receipt: c.receipt(), Epitaph: guardEpitaph, Body: []byte("{}"),
	}
}
