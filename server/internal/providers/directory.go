package providers

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap"
)

// ConfigError lists what is wrong with a directory's config, by key. It quotes
// no secret, and is also an *identity.InvalidError.
type ConfigError struct{ Problems []config.Problem }

func (e *ConfigError) Error() string {
	problems := make([]string, len(e.Problems))
	for i, problem := range e.Problems {
		problems[i] = problem.String()
	}
	return "config: " + strings.Join(problems, "; ")
}

func (e *ConfigError) Unwrap() error { return identity.Invalid("config", "%s", e.Error()) }

func newConfigError(err error) *ConfigError {
	if listed, ok := errors.AsType[*config.Error](err); ok {
		return &ConfigError{Problems: listed.Problems}
	}
	return &ConfigError{Problems: []config.Problem{{Message: err.Error()}}}
}

// DirectoryConfig turns the config of an ldap provider, as the API takes it and
// as UAA stores it, into identity.Provider.Config. It does no I/O. Bad input is
// a *ConfigError.
func DirectoryConfig(origin string, data json.RawMessage, compatibility config.Compatibility) ([]byte, error) {
	return storable(config.ParseDirectory(origin, data, compatibility))
}

// storable takes the result of reading a config, and adds the checks that need a knowledge of LDAP.
func storable(settings config.Directory, err error) ([]byte, error) {
	// Nobody can claim a place in the configuration file by sending its marks.
	settings.KeyPrefix, settings.Override = "", false
	var directory *ldap.Directory
	if err == nil {
		directory, err = ldap.New(settings, ldap.Options{})
	}
	if err != nil {
		return nil, newConfigError(err)
	}
	directory.Close()
	return settings.ProviderConfig(), nil
}

// revisedConfig returns the config that replaces a provider's, or its own for
// nil. It gets the stored secrets only if they would go where they went before.
func (s *Service) revisedConfig(stored identity.Provider, data json.RawMessage) ([]byte, error) {
	settings, err := config.ParseDirectory(stored.Origin, stored.Config, s.Config.Compatibility)
	switch {
	case data == nil:
		return storable(settings, err)
	case err != nil:
		return DirectoryConfig(stored.Origin, data, s.Config.Compatibility)
	}
	return storable(settings.Update(data, s.Config.Compatibility))
}

func orEmpty(data json.RawMessage) json.RawMessage {
	if data == nil {
		return json.RawMessage("{}")
	}
	return data
}
