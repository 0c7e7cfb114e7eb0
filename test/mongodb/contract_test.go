package mongodb_test

import (
	"context"
	"testing"

	"github.com/marina-freight/marina/pkg/store"
	"github.com/marina-freight/marina/pkg/store/mongodb"
	"github.com/marina-freight/marina/pkg/store/storetest"
	"github.com/marina-freight/marina/test/rig"
)

func TestContract(t *testing.T) {
	storetest.Run(t, func(t *testing.T) store.Driver {
		db := rig.Must(mongodb.Open(rig.MongoDB(t).MongoDB))
		t.Cleanup(func() { _ = db.Close(context.Background()) })
		return db
	})
}
