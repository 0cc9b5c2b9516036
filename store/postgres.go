package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

const (
	connectTimeout = 5 * time.Second
	// A connection that was not used for checkAfter must answer within
	// checkTimeout. database/sql tries two before it opens a new one.
	checkAfter   = time.Second
	checkTimeout = time.Second
)

// setUpSession insists on its isolation level, as what is read after waiting for
// a lock must be current. Otherwise it leaves alone any value that the operator
// has set. These are not startup parameters, which PgBouncer refuses.
//
// The timeouts end the session of an instance that is frozen or cut off, and so
// free its locks: in a transaction, or while it is being sent rows. The others
// suit short look-ups in tables that fit in memory, for which PostgreSQL would
// otherwise read a thousand rows rather than an index.
const setUpSession = `
SET default_transaction_isolation = 'read committed';
SELECT set_config(name, wanted, false)
FROM (VALUES
	('idle_in_transaction_session_timeout', '15s'), ('tcp_user_timeout', '30s'), ('random_page_cost', '1.1'), ('jit', 'off')
) AS ours (name, wanted)
JOIN pg_settings USING (name) WHERE source = 'default'`

func openPostgres(databaseURL string) (*sql.DB, error) {
	settings, err := pgx.ParseConfig(databaseURL)
	if err != nil {
		// pgx masks the password only where it could find it.
		return nil, errors.New("database.url is not a PostgreSQL URL that can be used; check its parameters and the files that they name")
	}
	settings.ConnectTimeout = cmp.Or(settings.ConnectTimeout, connectTimeout)
	settings.RuntimeParams["application_name"] = cmp.Or(settings.RuntimeParams["application_name"], "postern")
	survives := settings.OnPgError
	settings.OnPgError = func(conn *pgconn.PgConn, err *pgconn.PgError) bool {
		// After a failover this server is a standby, and only a new connection finds the primary.
		const readOnly = "25006"
		return err.Code != readOnly && survives(conn, err)
	}
	return stdlib.OpenDB(*settings, stdlib.OptionShouldPing(isSilent), stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		ctx, cancel := context.WithTimeout(ctx, settings.ConnectTimeout)
		defer cancel()
		err := conn.PgConn().Exec(ctx, setUpSession).Close()
		if err != nil {
			return errors.Join(err, conn.Close(ctx))
		}
		return nil
	})), nil
}

// isSilent pings an idle connection before its next use. pgx's own ping would
// wait out the request's whole deadline on one that a firewall has dropped; now
// it only finds the connection closed, and the pool takes another.
func isSilent(ctx context.Context, idle stdlib.ShouldPingParams) bool {
	if idle.IdleDuration < checkAfter {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	return idle.Conn.Ping(ctx) != nil
}
