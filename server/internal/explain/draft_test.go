package explain

import (
	"context"
	"slices"
	"testing"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/server/internal/sources"
)

func TestADraftHasTheChainThatAStartWouldLeave(t *testing.T) {
	settings := config.Default()
	settings.Directories = []config.Directory{{Origin: "back"}, {Origin: "off"}, {Origin: "new"}}
	stored := []identity.Provider{
		{Origin: "first", Position: -1, Active: true}, {Origin: "back", FromFile: true}, {Origin: "off", Position: 1},
		{Origin: "dropped", Position: 2, Active: true, FromFile: true}, {Origin: "last", Position: 3, Active: true},
	}
	for i := range stored {
		stored[i].Type = identity.ProviderLDAP
	}
	registry := sources.New(sources.Options{Config: settings})
	defer registry.Close()
	draft := NewDraft(settings, registry, func(context.Context) ([]identity.Provider, error) { return stored, nil })
	defer draft.Close()

	connectors, err := draft.Connectors(t.Context())
	testenv.Require(t, err)
	var origins []string
	for _, connector := range connectors {
		origins = append(origins, connector.Origin)
	}
	if want := []string{"first", "back", "new", "last"}; !slices.Equal(origins, want) {
		t.Errorf("the chain is %v, want %v", origins, want)
	}
}
