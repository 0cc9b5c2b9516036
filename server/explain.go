package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/explain"
	"github.com/postern-auth/postern/server/internal/sources"
)

// Question is a login to explain. Only Username is needed.
type Question struct {
	Username string
	// Password, if given, counts towards lockout and is audited.
	Password string
	ClientID string
	// Scope is what the client asks for, and Origin its login hint.
	Scope  string
	Origin string
	// ZoneID defaults to the default zone.
	ZoneID string
	// JSON asks for the API's form instead of text.
	JSON bool
}

// Explain writes the trace of one login, and reports whether it would give a
// token. It goes by the store as a start with this configuration would leave
// it, without applying anything, so an edit can be tried beside a running server.
func Explain(ctx context.Context, options Options, question Question, out io.Writer) (accepted bool, err error) {
	s, cleanUp, err := openForExplaining(ctx, options.withDefaults())
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, cleanUp()) }()

	ctx, err = s.tenancy.EnterZone(ctx, cmp.Or(question.ZoneID, identity.DefaultZoneID))
	if err != nil {
		return false, err
	}
	explainer := s.explainer(s.chain, s.sources.Directories)
	if zone := identity.ZoneOf(ctx); zone.ID == identity.DefaultZoneID {
		zone.Settings = s.config.Zone
		ctx = identity.WithZone(ctx, zone)
		draft := explain.NewDraft(s.config, s.sources, s.store.Providers)
		defer draft.Close()
		explainer = draft.Over(s.explainer(s.newChain(draft.Connectors), draft.Directories))
	}
	report, err := explainer.Explain(ctx, explain.Request{
		Username: question.Username, Password: question.Password, ClientID: question.ClientID, Scope: question.Scope, Origin: question.Origin,
	})
	if err != nil {
		return false, err
	}
	if question.JSON {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(report)
	} else {
		_, err = io.WriteString(out, report.Text())
	}
	return report.Outcome == explain.Accepted && (report.Client == nil || report.Client.Refusal == ""), err
}

// openForExplaining opens the server's store or, if no server has started yet,
// a throwaway one filled from the configuration.
func openForExplaining(ctx context.Context, options Options) (s *services, cleanUp func() error, err error) {
	exists, err := inspectStore(ctx, options)
	if err != nil {
		return nil, nil, err
	}
	if exists {
		if s, err = openServices(ctx, options); err != nil {
			return nil, nil, err
		}
		if _, err := s.store.Zone(ctx, identity.DefaultZoneID); !errors.Is(err, identity.ErrNotFound) {
			return s, s.close, nil
		}
		if err := s.close(); err != nil {
			return nil, nil, err
		}
	}
	options, remove, err := options.withThrowawayStore()
	if err != nil {
		return nil, nil, err
	}
	if s, err = openServices(ctx, options); err != nil {
		return nil, nil, errors.Join(err, remove())
	}
	cleanUp = func() error { return errors.Join(s.close(), remove()) }
	if _, err := s.bootstrap(ctx); err != nil {
		return nil, nil, errors.Join(err, cleanUp())
	}
	return s, cleanUp, nil
}

func (s *services) explainer(chain *identity.Chain, directories func(context.Context) ([]*sources.Directory, error)) explain.Explainer {
	return explain.Explainer{
		Chain: chain, Provider: s.provider, Client: s.clients.Get, Directories: directories,
		MappingsTo: func(ctx context.Context, groupName string) ([]identity.Mapping, error) {
			return s.store.Mappings(ctx, identity.MappingQuery{GroupName: groupName})
		},
	}
}
