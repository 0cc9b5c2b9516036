package store

import (
	"context"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

const codesTable = "codes"

type codeRow struct {
	ZoneID          string
	Digest          string
	GrantID         string
	ClientID        string
	UserID          string
	Details         asJSON[oauth.Grant]
	RedirectURI     string
	Challenge       string
	ChallengeMethod string
	Used            bool
	Expires         millis
}

// CreateCode adds an authorization code.
func (s *Store) CreateCode(ctx context.Context, code oauth.Code) error {
	return translate(s.write(ctx).Table(codesTable).Create(&codeRow{
		ZoneID: zoneID(ctx), Digest: code.Digest, GrantID: code.Grant.ID, ClientID: code.Grant.ClientID, UserID: code.Grant.UserID,
		Details: asJSON[oauth.Grant]{code.Grant}, RedirectURI: code.RedirectURI,
		Challenge: code.Challenge, ChallengeMethod: code.ChallengeMethod, Expires: toMillis(code.Expires),
	}).Error)
}

// Code returns an authorization code, used or not.
func (s *Store) Code(ctx context.Context, digest string) (oauth.Code, error) {
	row, err := one[codeRow](s.from(ctx, codesTable).Where("digest = ?", digest))
	return oauth.Code{
		Digest: row.Digest, Grant: row.Details.Of, RedirectURI: row.RedirectURI,
		Challenge: row.Challenge, ChallengeMethod: row.ChallengeMethod, Used: row.Used, Expires: row.Expires.time(),
	}, err
}

// UseCode marks a code as used. Every caller but the first gets ErrNotFound.
func (s *Store) UseCode(ctx context.Context, digest string, keepUntil time.Time) error {
	unused := s.into(ctx, codesTable).Where("digest = ? AND NOT used", digest)
	return affecting(unused.Updates(&codeRow{Used: true, Expires: toMillis(keepUntil)}), identity.ErrNotFound)
}
