package connected

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/store"
)

// Disconnect forgets a user's tokens for a service, after revoking them there if
// it has a revocation URL. A service that fails cannot keep a person connected:
// the audit event then has the cause.
func (s *Service) Disconnect(ctx context.Context, userID, serviceType string) error {
	user, err := s.subject(ctx, userID)
	if err != nil {
		return err
	}
	service, err := s.Settings(ctx, serviceType)
	if err != nil {
		return err
	}
	connection, err := s.connection(ctx, userID, serviceType)
	if err != nil {
		return err
	}
	// A caller who leaves must not leave tokens here that are dead there.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callAndSave)
	defer cancel()
	event := accountEvent{Type: serviceType}
	if service.RevocationURL != "" && s.options.Plugins[serviceType] == nil && connection.IssuedBy == issuer(service) {
		event.Revocation = "done"
		if err := s.revoke(ctx, service, connection); err != nil {
			event.Revocation = "failed: " + err.Error()
		}
	}
	return s.store.Atomically(ctx, func(ctx context.Context) error {
		if err := s.store.DeleteConnection(ctx, connection.ID); err != nil {
			return err
		}
		return s.record(ctx, user, "account_disconnected", event)
	})
}

// revoke prefers the refresh token, which should take its access tokens with it (RFC 7009 §2.1).
func (s *Service) revoke(ctx context.Context, service identity.ConnectedService, connection store.Connection) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	form := url.Values{"token": {cmp.Or(connection.Token.RefreshToken, connection.Token.AccessToken)}}
	if !usesBasic(service) {
		form.Set("client_id", service.ClientID)
		if service.ClientSecret != "" {
			form.Set("client_secret", service.ClientSecret)
		}
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, service.RevocationURL, strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if usesBasic(service) {
		request.SetBasicAuth(url.QueryEscape(service.ClientID), url.QueryEscape(service.ClientSecret)) // RFC 6749 §2.3.1
	}
	response, err := s.options.Outbound.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		return fmt.Errorf("status %d", response.StatusCode)
	}
	return nil
}
