package portal

import (
	"cmp"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/marina-freight/marina/internal/pkg/background"
	"github.com/marina-freight/marina/internal/pkg/lists"
	"github.com/marina-freight/marina/pkg/fault"
	"github.com/marina-freight/marina/pkg/store"
)

// A session's tokens are in the store, because they can outgrow a cookie. The
// cookie holds a secret that both names the session and decrypts it, so neither
// the store nor a dump of it gives anyone a token.

const noSession fault.Code = "no_session"

// tokens is what the provider gave for a session.
type tokens struct {
	Sub string `json:"sub"`
	// API is the token that the page calls the API with. It is good until Expiry, and is renewed from RenewAt.
	API     string    `json:"api"`
	Expiry  time.Time `json:"expiry"`
	RenewAt time.Time `json:"renew_at"`
	ID      string    `json:"id"`
	Refresh string    `json:"refresh"`
	// SecretInHeader is how the provider took the client's secret at sign-in.
	SecretInHeader bool `json:"secret_in_header"`
	// Ends is when they can no longer be renewed.
	Ends time.Time `json:"ends"`
}

// session is the stored document.
type session struct {
	store.Meta `json:"-"`
	Encrypted  []byte    `json:"encrypted"`
	Ends       time.Time `json:"ends"`
	// Renewing is when a replica began to renew the tokens, if one is doing so.
	Renewing time.Time `json:"renewing,omitzero"`
}

func (*session) Index() store.Index { return store.Index{} }

// secret is the value of a session's cookie.
type secret string

func (s secret) id() store.ID {
	sum := sha256.Sum256([]byte("id " + s))
	return store.ID(binary.BigEndian.Uint64(sum[:])%uint64(store.MaxID)) + 1
}

func (s secret) cipher() cipher.AEAD {
	key := sha256.Sum256([]byte("key " + s))
	// Neither fails with a key of this size.
	block, _ := aes.NewCipher(key[:])
	aead, _ := cipher.NewGCMWithRandomNonce(block)
	return aead
}

// keep replaces a session's tokens.
func (stored *session) keep(key secret, t tokens) error {
	plain, err := json.Marshal(t)
	stored.Encrypted = key.cipher().Seal(nil, nil, plain, nil)
	stored.Ends = t.Ends
	stored.Renewing = time.Time{}
	return err
}

type sessions struct {
	*store.Collection[*session]
	// lastSweep is used only by deleteEnded, whose passes never overlap.
	lastSweep time.Time
}

func openSessions(ctx context.Context, db store.DB) (*sessions, error) {
	collection, err := store.Open[*session](ctx, db, store.Spec{Name: "sessions", Missing: noSession})
	return &sessions{Collection: collection}, err
}

func (ss *sessions) begin(ctx context.Context, t tokens) (secret, error) {
	if err := ss.deleteOldestEnded(ctx); err != nil {
		return "", err
	}
	key, stored := secret(rand.Text()), &session{}
	stored.ID = key.id()
	if err := stored.keep(key, t); err != nil {
		return "", err
	}
	err := ss.Insert(ctx, stored)
	if errors.Is(err, store.ErrDuplicate) {
		return ss.begin(ctx, t)
	}
	return key, err
}

// read returns a session and its tokens, or the error noSession.
func (ss *sessions) read(ctx context.Context, key secret) (stored *session, t tokens, err error) {
	stored, err = ss.Get(ctx, key.id())
	if errors.Is(err, fault.Unreadable) {
		return nil, t, noSession
	}
	if err != nil {
		return nil, t, err
	}
	plain, err := key.cipher().Open(nil, nil, stored.Encrypted, nil)
	if err != nil {
		return nil, t, noSession
	}
	err = json.Unmarshal(plain, &t)
	return stored, t, err
}

func (ss *sessions) end(ctx context.Context, ids ...store.ID) error {
	_, err := ss.UpdateMany(ctx, ids, (*session).Delete)
	return err
}

// deleteEnded deletes, once an hour, the sessions of the file's tenants that can no longer be renewed.
func (ss *sessions) deleteEnded(ctx context.Context, tenants []string) error {
	if time.Since(ss.lastSweep) < time.Hour {
		return nil
	}
	ss.lastSweep = time.Now()
	tenants, findErr := ss.Tenants(ctx, tenants, store.All)
	err := background.EachTenant(ctx, tenants, ss.deleteEndedOf)
	return cmp.Or(err, findErr)
}

func (ss *sessions) deleteEndedOf(ctx context.Context) error {
	for batch, err := range ss.Walk(ctx, store.All, 100) {
		if err != nil {
			return err
		}
		if err := ss.deleteEndedAmong(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

func (ss *sessions) deleteEndedAmong(ctx context.Context, some []*session) error {
	ended := lists.Where(some, func(stored *session) bool { return time.Now().After(stored.Ends) })
	return ss.end(ctx, store.IDs(ended)...)
}

// deleteOldestEnded comes with each sign-in, since no background work goes through the tenants by API.
func (ss *sessions) deleteOldestEnded(ctx context.Context) error {
	oldest, err := ss.Find(ctx, store.Query{Tag: store.All, Limit: 100})
	if err != nil {
		return err
	}
	return ss.deleteEndedAmong(ctx, oldest)
}
