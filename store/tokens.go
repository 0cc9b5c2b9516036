package store

import (
	"context"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const (
	tokensTable      = "tokens"
	revocationsTable = "revocations"
)

type tokenRow struct {
	ZoneID   string
	ID       string
	GrantID  string
	ClientID string
	UserID   string
	Refresh  bool
	Opaque   bool
	Details  asJSON[oauth.Grant]
	Issued   millis
	Expires  millis
	Rotated  millis
}

func (r tokenRow) token() oauth.Token {
	return oauth.Token{
		ID: r.ID, Refresh: r.Refresh, Opaque: r.Opaque, Grant: r.Details.Of,
		Issued: r.Issued.time(), Expires: r.Expires.time(), Rotated: r.Rotated.time(),
	}
}

type revocationRow struct {
	ZoneID  string
	ID      string
	Expires millis
}

const insertToken = `
INSERT INTO tokens (zone_id, id, grant_id, client_id, user_id, refresh, opaque, details, issued, expires, rotated)
SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0 WHERE ?`

// addToken adds a token's record if the condition holds.
func (s *Store) addToken(ctx context.Context, t oauth.Token, condition clause.Expr) *statement {
	return s.statement(insertToken,
		zoneID(ctx), t.ID, t.Grant.ID, t.Grant.ClientID, t.Grant.UserID, t.Refresh, t.Opaque,
		asJSON[oauth.Grant]{t.Grant}, toMillis(t.Issued), toMillis(t.Expires), condition)
}

// CreateTokens adds the records of tokens.
func (s *Store) CreateTokens(ctx context.Context, tokens []oauth.Token) error {
	return s.commit(ctx, mapped(tokens, func(t oauth.Token) *statement { return s.addToken(ctx, t, gorm.Expr("TRUE")) })...)
}

// Token returns a token's record, even one that has expired.
func (s *Store) Token(ctx context.Context, id string) (oauth.Token, error) {
	return recently(ctx, s.recent.tokens, id, func() (oauth.Token, error) {
		row, err := fetchOne[tokenRow](ctx, s, "SELECT * FROM tokens WHERE zone_id = ? AND id = ?", zoneID(ctx), id)
		return row.token(), err
	})
}

// RotateToken notes when a refresh token was first replaced, and adds the records
// of what it was exchanged for. With once, a token that was replaced is not found.
func (s *Store) RotateToken(ctx context.Context, id string, successors []oauth.Token, once bool) error {
	if transactionOf(ctx) == nil && !once {
		if done, err := s.rotateIfFree(ctx, id, successors); err != nil || done {
			return err
		}
	}
	return s.Atomically(harmless(ctx), func(ctx context.Context) error {
		token := s.into(ctx, tokensTable).Where("id = ?", id)
		if once {
			token = token.Where("rotated = 0")
		}
		if err := affecting(token.Update("rotated", gorm.Expr(firstRotation, now())), identity.ErrNotFound); err != nil {
			return err
		}
		return s.CreateTokens(ctx, successors)
	})
}

const firstRotation = "CASE WHEN rotated = 0 THEN ? ELSE rotated END"

// rotateIfFree is RotateToken in a shared commit. It does nothing if the token is gone or locked.
func (s *Store) rotateIfFree(ctx context.Context, id string, successors []oauth.Token) (done bool, err error) {
	const stored = "SELECT 1 FROM tokens WHERE zone_id = ? AND id = ?"
	statements := []*statement{s.updateIfFree(ctx, tokensTable, id, "rotated = "+firstRotation, now())}
	// A shared commit cannot stop halfway, so each record depends on the one before.
	condition := gorm.Expr("EXISTS ("+stored+" AND rotated <> 0)", zoneID(ctx), id)
	for _, token := range successors {
		statements = append(statements, s.addToken(ctx, token, condition))
		condition = gorm.Expr("EXISTS ("+stored+")", zoneID(ctx), token.ID)
	}
	if err := s.commit(ctx, statements...); err != nil {
		return false, err
	}
	return statements[len(statements)-1].affected > 0, nil
}

// DeleteOtherRefreshTokens ends those of the grant's user and client in other grants.
func (s *Store) DeleteOtherRefreshTokens(ctx context.Context, grant oauth.Grant) error {
	// Without the lock, two logins at once would each miss the other's token.
	if err := s.Lock(ctx, "refresh "+grant.UserID+" "+grant.ClientID); err != nil {
		return err
	}
	others := s.into(ctx, tokensTable).Where("user_id = ? AND client_id = ? AND refresh AND grant_id <> ?", grant.UserID, grant.ClientID, grant.ID)
	return translate(deleteRows(others).Error)
}

// Revoke deletes the tokens whose ID or grant's ID is id, and remembers it until the given time.
func (s *Store) Revoke(ctx context.Context, id string, until time.Time) error {
	return s.Atomically(ctx, func(ctx context.Context) error {
		revocation := revocationRow{ZoneID: zoneID(ctx), ID: id, Expires: toMillis(until)}
		if _, err := insertNew(s.write(ctx).Table(revocationsTable), []revocationRow{revocation}); err != nil {
			return err
		}
		for _, column := range []string{"id", "grant_id"} {
			if err := deleteRows(s.into(ctx, tokensTable).Where(column+" = ?", id)).Error; err != nil {
				return translate(err)
			}
		}
		return nil
	})
}

// AnyRevoked reports whether one of the IDs of tokens or grants was revoked.
func (s *Store) AnyRevoked(ctx context.Context, ids ...string) (bool, error) {
	return recently(ctx, s.recent.revoked, strings.Join(ids, " "), func() (bool, error) {
		found, err := fetch[revocationRow](ctx, s, "SELECT id FROM revocations WHERE zone_id = ? AND ?", zoneID(ctx), s.among("id", ids))
		return len(found) > 0, err
	})
}
