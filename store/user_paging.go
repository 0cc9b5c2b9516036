package store

import (
	"context"
	"errors"
	"strconv"

	"gorm.io/gorm"

	"github.com/postern-auth/postern/identity"
)

// Whoever pages through all users would have them counted for each page, and
// all earlier pages skipped one row at a time. So both results are kept for as
// long as what token checks read.

const (
	oldestFirst = "created ASC, id ASC"
	// landmarkEvery is the most rows that a page skips, once its landmark is known.
	landmarkEvery = 2000
)

// landmark is the user at a round offset, oldest first.
type landmark struct {
	Created millis
	ID      string
}

// skipUsers makes a query for all users, oldest first, begin at the offset.
func (s *Store) skipUsers(ctx context.Context, users *gorm.DB, offset int) (*gorm.DB, error) {
	round := offset - offset%landmarkEvery
	if round == 0 {
		return users.Offset(offset), nil
	}
	mark, err := s.recent.landmarks.get(ctx, cacheKey{zoneID(ctx), strconv.Itoa(round)}, func() (landmark, error) {
		return one[landmark](s.from(ctx, usersTable).Select("created, id").Order(oldestFirst).Offset(round))
	})
	if errors.Is(err, identity.ErrNotFound) {
		return users.Where("FALSE"), nil
	}
	return users.Where("(created, id) >= (?, ?)", mark.Created, mark.ID).Offset(offset - round), err
}

func (s *Store) countUsers(ctx context.Context) (int, error) {
	return s.recent.userCounts.get(ctx, cacheKey{zoneID: zoneID(ctx)}, func() (int, error) { return count(s.from(ctx, usersTable)) })
}
