package store

import (
	"context"
	"time"

	"github.com/postern-auth/postern/identity"
)

const failuresTable = "login_failures"

type failureRow struct {
	ZoneID  string
	Counter string
	ID      string
	Failed  millis
	Expires millis
}

// RecordLogin moves a user's login times on and adds the event, atomically.
func (s *Store) RecordLogin(ctx context.Context, userID string, event identity.Event) error {
	// The times decide no check, but userinfo shows one of them.
	defer s.recent.users.entries.Remove(cacheKey{zoneID(ctx), userID})
	row := newEventRow(zoneID(ctx), event)
	// A login does not wait for whoever is changing the user. The event still has the time.
	advance := s.updateIfFree(ctx, usersTable, userID, "previous_login = last_login, last_login = ?", row.Created)
	return s.commit(ctx, advance, insertion(s, eventsTable, &row))
}

// RecordRecheck notes when a user's source last vouched for them.
func (s *Store) RecordRecheck(ctx context.Context, userID string, at time.Time) error {
	return translate(s.into(ctx, usersTable).Where("id = ?", userID).Update("rechecked", toMillis(at)).Error)
}

// Failures returns the times of a lockout counter's failures, newest first.
func (s *Store) Failures(ctx context.Context, counter string) ([]time.Time, error) {
	const newestFirst = "SELECT failed FROM login_failures WHERE zone_id = ? AND counter = ? AND expires > ? ORDER BY failed DESC"
	rows, err := fetch[failureRow](ctx, s, newestFirst, zoneID(ctx), counter, now())
	return mapped(rows, func(row failureRow) time.Time { return row.Failed.time() }), err
}

// AddFailure counts a wrong password.
func (s *Store) AddFailure(ctx context.Context, counter, id string, at, expires time.Time) error {
	row := failureRow{ZoneID: zoneID(ctx), Counter: counter, ID: id, Failed: toMillis(at), Expires: toMillis(expires)}
	return translate(s.write(ctx).Table(failuresTable).Create(&row).Error)
}

// DeleteFailure takes one wrong password back.
func (s *Store) DeleteFailure(ctx context.Context, counter, id string) error {
	return translate(deleteRows(s.into(ctx, failuresTable).Where("counter = ? AND id = ?", counter, id)).Error)
}

// ClearFailures resets lockout counters.
func (s *Store) ClearFailures(ctx context.Context, counters []string) error {
	return translate(deleteRows(s.into(ctx, failuresTable).Where(s.among("counter", counters))).Error)
}
