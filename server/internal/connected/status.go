package connected

import (
	"context"
	"errors"
	"time"

	"github.com/postern-auth/postern/identity"
)

// Status is how a user stands with a service. It holds nothing secret.
type Status struct {
	Type string `json:"type"`
	Name string `json:"name"`
	// Connected is zero if the user has no account connected there.
	Connected         time.Time `json:"connected_at"`
	Scopes            []string  `json:"scopes"`
	ReconnectRequired bool      `json:"reconnect_required"`
}

// Statuses returns a Status for each of the zone's services.
func (s *Service) Statuses(ctx context.Context, userID string) ([]Status, error) {
	if _, err := s.subject(ctx, userID); err != nil {
		return nil, err
	}
	services, err := s.Services(ctx)
	if err != nil {
		return nil, err
	}
	statuses := make([]Status, len(services))
	for i, service := range services {
		statuses[i] = Status{Type: service.Type, Name: service.Name}
		connection, err := s.store.Connection(ctx, userID, service.Type)
		if errors.Is(err, identity.ErrNotFound) {
			continue
		} else if err != nil {
			return nil, err
		}
		statuses[i].Connected, statuses[i].Scopes = connection.Created.UTC(), connection.Token.Scopes
		statuses[i].ReconnectRequired = ended(connection, service)
	}
	return statuses, nil
}
