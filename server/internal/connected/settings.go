package connected

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/postern-auth/postern/identity"
)

const maxNameBytes = 255

var typePattern = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,63}$`)

// CheckType refuses a name that cannot be a service's type.
func CheckType(serviceType string) error {
	if !typePattern.MatchString(serviceType) {
		return identity.Invalid("type", "the type %q must be 1 to 64 lower-case letters, digits, - and _", serviceType)
	}
	return nil
}

// Services returns the zone's services, without their secrets.
func (s *Service) Services(ctx context.Context) ([]identity.ConnectedService, error) {
	return s.store.ConnectedServices(ctx)
}

// Settings returns the zone's service of that type.
func (s *Service) Settings(ctx context.Context, serviceType string) (identity.ConnectedService, error) {
	service, err := s.store.ConnectedService(ctx, serviceType)
	if err != nil {
		return identity.ConnectedService{}, fmt.Errorf("outside service: %w", err)
	}
	return service, nil
}

// Configure adds a service or replaces its settings. With keepSecret the stored
// secret stays, provided that the URLs do.
func (s *Service) Configure(ctx context.Context, service identity.ConnectedService, keepSecret bool) (identity.ConnectedService, error) {
	service.Name, service.Scopes = cmp.Or(strings.TrimSpace(service.Name), service.Type), append([]string{}, service.Scopes...)
	if err := s.validate(service); err != nil {
		return identity.ConnectedService{}, err
	}
	err := s.locked(ctx, service.Type, func(ctx context.Context) error {
		change := identity.Change[identity.ConnectedService]{Target: serviceTarget(service), Verb: "created", After: &service}
		before, err := s.store.ConnectedService(ctx, service.Type)
		if err == nil {
			change.Verb, change.Before = "updated", &before
		} else if !errors.Is(err, identity.ErrNotFound) {
			return err
		}
		if keepSecret && before.ClientSecret != "" {
			if service.TokenURL != before.TokenURL || service.AuthorizationURL != before.AuthorizationURL || service.RevocationURL != before.RevocationURL {
				return identity.Invalid("client_secret", "a changed URL needs client_secret again")
			}
			service.ClientSecret = before.ClientSecret
		}
		if err := s.store.SaveConnectedService(ctx, service); err != nil {
			return err
		}
		return change.Record(ctx, s.store)
	})
	return service, err
}

// Remove deletes a service with all accounts that are connected at it.
func (s *Service) Remove(ctx context.Context, serviceType string) error {
	return s.locked(ctx, serviceType, func(ctx context.Context) error {
		service, err := s.Settings(ctx, serviceType)
		if err != nil {
			return err
		}
		if err := s.store.DeleteConnectedService(ctx, serviceType); err != nil {
			return err
		}
		return identity.Change[identity.ConnectedService]{Target: serviceTarget(service), Verb: "deleted", Before: &service}.Record(ctx, s.store)
	})
}

// locked runs a transaction in which nobody else changes the service or connects to it.
func (s *Service) locked(ctx context.Context, serviceType string, work func(ctx context.Context) error) error {
	return s.store.Atomically(ctx, func(ctx context.Context) error {
		if err := s.store.Lock(ctx, "outside service "+serviceType); err != nil {
			return err
		}
		return work(ctx)
	})
}

func serviceTarget(service identity.ConnectedService) identity.Target {
	return identity.Target{Type: "external_service", ID: service.Type, Name: service.Name}
}

func (s *Service) validate(service identity.ConnectedService) error {
	// A plug-in may know its own endpoints and client.
	required := s.options.Plugins[service.Type] == nil
	switch {
	case len(service.Name) > maxNameBytes || strings.ContainsFunc(service.Name, unicode.IsControl):
		return identity.Invalid("name", "name must be one line of at most %d bytes", maxNameBytes)
	case required && service.ClientID == "":
		return identity.Invalid("client_id", "client_id is required")
	case !required && service.RevocationURL != "":
		return identity.Invalid("revocation_url", "a service with a plug-in takes no revocation_url, since its tokens need not come from token_url")
	case slices.ContainsFunc(service.Scopes, func(scope string) bool { return !identity.IsScopeName(scope) }):
		return identity.Invalid("scopes", "each of scopes must be one scope, without spaces")
	}
	return cmp.Or(
		CheckType(service.Type), checkURL("authorization_url", service.AuthorizationURL, required), checkURL("token_url", service.TokenURL, required),
		checkURL("revocation_url", service.RevocationURL, false), checkRevocationHost(service),
	)
}

// checkRevocationHost keeps a change of the settings from being a way to collect refresh tokens.
func checkRevocationHost(service identity.ConnectedService) error {
	revocation, err := url.Parse(service.RevocationURL)
	if service.RevocationURL == "" || err != nil {
		return err
	}
	if token, err := url.Parse(service.TokenURL); err != nil || token.Scheme != revocation.Scheme || !strings.EqualFold(token.Host, revocation.Host) {
		return identity.Invalid("revocation_url", "revocation_url must have the scheme, host and port of token_url")
	}
	return nil
}

// checkURL demands TLS, as RFC 6749 §3.1 and §3.2 do, except on loopback.
func checkURL(field, address string, required bool) error {
	if address == "" && !required {
		return nil
	}
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(address, "# ") {
		return identity.Invalid(field, "%s must be an absolute URL, without a user name, a space or a fragment", field)
	}
	ip, _ := netip.ParseAddr(parsed.Hostname()) // The zero Addr is not loopback.
	if loopback := ip.IsLoopback() || parsed.Hostname() == "localhost"; parsed.Scheme != "https" && (parsed.Scheme != "http" || !loopback) {
		return identity.Invalid(field, "%s must start with https://", field)
	}
	return nil
}
