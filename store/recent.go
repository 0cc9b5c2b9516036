package store

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// recent caches what token checks read, for callers that identity.AcceptRecent
// has marked. Any write empties it unless known to be harmless, so that a new
// kind of change cannot be forgotten.
type recent struct {
	generation atomic.Uint64
	users      *cache[userWithGroups]
	revoked    *cache[bool]
	tokens     *cache[oauth.Token]
	approvals  *cache[[]oauth.Approval]
	// These serve lists, on the same terms.
	userCounts *cache[int]
	landmarks  *cache[landmark]
}

// uncheckedTables are those that no token check reads.
var uncheckedTables = []string{eventsTable, failuresTable, sessionsTable, codesTable, ticketsTable, outboxTable, requestCountsTable}

func (r *recent) watch(writer *gorm.DB) error {
	r.users, r.revoked = newCache[userWithGroups](&r.generation), newCache[bool](&r.generation)
	r.tokens, r.approvals = newCache[oauth.Token](&r.generation), newCache[[]oauth.Approval](&r.generation)
	r.userCounts, r.landmarks = newCache[int](&r.generation), newCache[landmark](&r.generation)
	const name = "postern:recent"
	callbacks := writer.Callback()
	return errors.Join(
		callbacks.Create().After("*").Register(name, r.written),
		callbacks.Update().After("*").Register(name, r.written),
		callbacks.Delete().After("*").Register(name, r.written),
		callbacks.Raw().After("*").Register(name, r.written),
	)
}

func (r *recent) written(db *gorm.DB) {
	ctx := db.Statement.Context
	if ctx.Value(harmlessKey{}) != nil || slices.Contains(uncheckedTables, db.Statement.Table) {
		return
	}
	if tx := transactionOf(ctx); tx != nil {
		tx.changesChecks = true
	} else {
		r.generation.Add(1)
	}
}

type harmlessKey struct{}

// harmless marks statements that cannot change the outcome of a check.
func harmless(ctx context.Context) context.Context {
	return context.WithValue(ctx, harmlessKey{}, true)
}

// recently reads through the cache if the caller accepts that.
func recently[T any](ctx context.Context, c *cache[T], name string, load func() (T, error)) (T, error) {
	if !identity.AcceptsRecent(ctx) {
		return load()
	}
	return c.get(ctx, cacheKey{zoneID(ctx), name}, load)
}
