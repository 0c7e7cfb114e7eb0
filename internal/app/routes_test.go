package app

import (
	"context"
	"maps"
	"strings"
	"testing"

	"github.com/marina-freight/marina/internal/pkg/routes"
	"github.com/marina-freight/marina/pkg/api"
	"github.com/marina-freight/marina/pkg/web"
)

func TestAServiceStartsOnlyWithAHandlerForEachOfItsRoutes(t *testing.T) {
	handler := func(context.Context, *web.Request) error { return nil }
	whole := web.Routes{}
	for key := range routes.All {
		if strings.Contains(key, " /boats") {
			whole[key] = handler
		}
	}
	if err := checkHandlers(web.Site{Service: api.Boats, API: whole}); err != nil {
		t.Error(err)
	}
	for key, wrong := range map[string]web.Handler{"GET /boats": nil, "GET /loads": handler} {
		handlers := maps.Clone(whole)
		handlers[key] = wrong
		if err := checkHandlers(web.Site{Service: api.Boats, API: handlers}); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
