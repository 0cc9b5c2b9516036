package oauth

import (
	"context"
	"net/http"
	"regexp"
)

// proofKeyForm is that of a verifier and of a challenge (RFC 7636 §4.1, §4.2).
var proofKeyForm = regexp.MustCompile(`^[A-Za-z0-9._~-]{43,128}$`)

// loadCode reads a code for fosite's flow, which goes on to check its expiry,
// redirect URI and verifier, and makes sure that its grant still stands.
func (p *Provider) loadCode(ctx context.Context, flow *issuance, digest string) error {
	form := flow.request.Form
	if form.Get("code") == "" {
		return invalidRequest("The code parameter is missing")
	}
	if verifier := form.Get("code_verifier"); verifier != "" && !proofKeyForm.MatchString(verifier) {
		return invalidRequest("code_verifier must be 43 to 128 letters, digits or -._~")
	}
	code, err := p.store.Code(ctx, digest)
	switch {
	case isNotFound(err):
		return invalidGrant("The authorization code is not valid, or has expired")
	case err != nil:
		return err
	case code.Grant.ClientID != flow.client.ID:
		return invalidGrant("The authorization code belongs to another client").inUAA(http.StatusUnauthorized, "invalid_client")
	case flow.client.proof == noProof && code.ChallengeMethod != "S256":
		return invalidClient("A client without a secret must use PKCE with S256")
	case code.Used:
		// Provider.exchange refuses it, once fosite has checked the rest.
		flow.redeemed, flow.grant = &code, code.Grant
		return nil
	}

	standing, err := p.chain.Standing(ctx, code.Grant.UserID)
	if isRefusal(err) {
		return invalidGrant("The user is no longer active")
	} else if err != nil {
		return err
	}
	grant, err := p.renew(ctx, code.Grant, flow.client.Client, standing)
	if isBadToken(err) {
		return invalidGrant("%v", err)
	} else if err != nil {
		return err
	}
	grant.ClientAuthMethod = flow.client.proof.claim()
	flow.redeemed, flow.grant, flow.user = &code, grant, standing.User
	return nil
}

// codeReplayed revokes what a code gave, since one of its two holders stole it (RFC 6749 §4.1.2).
func (p *Provider) codeReplayed(ctx context.Context, client Client, grant Grant) error {
	if err := p.revoke(ctx, client, wholeGrant(grant), "code_replayed"); err != nil {
		return err
	}
	return invalidGrant("The authorization code has already been used")
}
