package server

import (
	"context"
	"errors"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/maintenance"
	"github.com/postern-auth/postern/server/internal/importuaa"
	"github.com/postern-auth/postern/server/internal/tenancy"
)

// ImportUAA copies a UAA database into the server's, for postern import-uaa.
// The server may be running. After an error, the report covers what was done.
func ImportUAA(ctx context.Context, options Options, request maintenance.Import) (report maintenance.ImportReport, err error) {
	options = options.withDefaults()
	exists, err := inspectStore(ctx, options)
	if err != nil {
		return report, err
	}
	snapshot, err := importuaa.Read(ctx, request)
	if err != nil {
		return report, err
	}
	if request.DryRun && !exists {
		// A dry run creates nothing, so an empty database elsewhere stands in.
		var remove func() error
		if options, remove, err = options.withThrowawayStore(); err != nil {
			return report, err
		}
		defer func() { err = errors.Join(err, remove()) }()
	}
	db, err := openStore(ctx, options)
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := maintenance.CheckEncryptionKey(ctx, db); err != nil {
		return report, err
	}
	return importuaa.Run(identity.WithActor(ctx, commandActor), snapshot, importuaa.Options{
		Import: request, Store: db, Config: options.Config, CheckAddress: tenancy.New(db, options.Config, options.listenURL()).CheckAddress,
	})
}
