package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/certificate"
	"github.com/postern-auth/postern/server/internal/notify"
	"github.com/postern-auth/postern/server/internal/sources"
)

// Finding is the result of trying one part of the configuration.
type Finding struct {
	// Subject is "configuration", "database …" or "directory …".
	Subject string
	// Err is nil if it works.
	Err error
	// Warnings are faults that a start would survive, such as one dead server of two.
	Warnings []string
}

// Check validates the configuration and, unless offline, tries the database and
// each directory. It creates and changes nothing.
func Check(ctx context.Context, options Options, offline bool) []Finding {
	options = options.withDefaults()
	registry := sources.New(sources.Options{Config: options.Config, Logger: options.Logger})
	defer registry.Close()

	file := Finding{Subject: "configuration", Err: errors.Join(options.validate(), checkNamedFiles(options))}
	for _, warning := range options.Config.Warnings {
		file.Warnings = append(file.Warnings, warning.String())
	}
	var directories []Finding
	for position, settings := range options.Config.Directories {
		directory := registry.Open(sources.FromFile(settings, position))
		file.Err = errors.Join(file.Err, directory.Err)
		if !offline && directory.Err == nil {
			directories = append(directories, checkDirectory(ctx, directory, options.Config.Mappings))
		}
		directory.Close()
	}
	if offline {
		return []Finding{file}
	}
	settings, err := storeOptions(options)
	if err == nil {
		err = checkStore(ctx, options, settings)
	}
	database := Finding{Subject: "database " + cmp.Or(options.Config.Database.Location, settings.Path), Err: err}
	return append([]Finding{file, database}, directories...)
}

// checkNamedFiles reads the files that only a start would.
func checkNamedFiles(options Options) (err error) {
	if files := options.Config.TLS; files.CertFile != "" {
		_, err = certificate.Load(files, options.Logger)
	}
	return errors.Join(err, notify.CheckTemplates(options.Config.Notifications.TemplateDir))
}

func checkDirectory(ctx context.Context, directory *sources.Directory, mappings []config.Mapping) Finding {
	traced, trace := identity.WithTrace(ctx)
	finding := Finding{Subject: "directory " + directory.Provider.Origin, Err: directory.Check(traced)}
	for _, step := range trace.Steps() {
		if step.Problem != "" && finding.Err == nil {
			finding.Warnings = append(finding.Warnings, step.Problem)
		}
	}
	if finding.Err == nil && directory.Settings.Groups.Populator == config.MappedGroups {
		finding.Warnings = append(finding.Warnings, checkMappings(ctx, directory, mappings)...)
	}
	return finding
}

// checkMappings warns of each mapped group that no login would find.
func checkMappings(ctx context.Context, directory *sources.Directory, mappings []config.Mapping) (warnings []string) {
	for _, mapping := range mappings {
		if mapping.Origin != directory.Provider.Origin {
			continue
		}
		warning := config.Problem{Position: mapping.Position, Key: "scim.external_groups"}
		switch _, err := directory.LDAP.GroupMembers(ctx, mapping.ExternalGroup, 1); {
		case errors.Is(err, identity.ErrNotFound):
			warning.Message = fmt.Sprintf("no login would find the group %q in the directory", mapping.ExternalGroup)
			warnings = append(warnings, warning.String())
		case errors.Is(err, identity.ErrCannotAsk):
			return warnings
		case err != nil:
			warning.Message = fmt.Sprintf("the mappings from here on were not checked: %v", err)
			return append(warnings, warning.String())
		}
	}
	return warnings
}
