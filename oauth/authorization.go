package oauth

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ory/fosite"

	"github.com/postern-auth/postern/internal/web"
)

// authorization is a request to the authorization endpoint whose client and
// redirect URI are known to be good, so that errors can go back to the client.
type authorization struct {
	*issuance
	// sent are the parameters as they came.
	sent    url.Values
	parsed  fosite.AuthorizeRequester
	prompts []string
	// maxAge is negative when the request sets none.
	maxAge time.Duration
	// hintedUser is whom id_token_hint names, if anyone.
	hintedUser string
}

// newAuthorization fails, for the person to read, when the client cannot be told (RFC 6749 §4.1.2.1).
func (p *Provider) newAuthorization(r *http.Request, sent url.Values) (context.Context, *authorization, error) {
	if len(sent["client_id"]) != 1 || len(sent["redirect_uri"]) > 1 {
		return nil, nil, web.BadRequest("The request needs one client_id, and at most one redirect_uri.")
	}
	client, err := p.clients.Get(r.Context(), sent.Get("client_id"))
	if isNotFound(err) {
		return nil, nil, web.Errorf(http.StatusBadRequest, "invalid_client", "No application is registered under this client_id.")
	} else if err != nil {
		return nil, nil, err
	}
	redirectURI := sent.Get("redirect_uri")
	if redirectURI == "" {
		if len(client.RedirectURIs) != 1 || strings.Contains(client.RedirectURIs[0], "*") {
			return nil, nil, web.BadRequest("The request needs a redirect_uri.")
		}
		redirectURI = client.RedirectURIs[0]
	}
	if !MatchRedirect(client.RedirectURIs, redirectURI) {
		return nil, nil, web.BadRequest("The redirect_uri is not one that this application has registered.")
	}

	// fosite sees the redirect URI that we settled on and scopes in its own
	// spelling, and none of the parameters that we act on ourselves.
	request := r.Clone(r.Context())
	request.Form = maps.Clone(sent)
	request.Form.Set("redirect_uri", redirectURI)
	request.Form.Set("scope", strings.Join(splitScopes(sent.Get("scope")), " "))
	// fosite insists on a state, which is optional. respond sends back the client's own.
	request.Form.Set("state", "-")
	for _, name := range []string{"prompt", "max_age", "id_token_hint", "request", "request_uri"} {
		request.Form.Del(name)
	}
	// Nobody authenticates here. A code's tokens get the proof given at its redemption.
	ctx, flow, err := p.newIssuance(request, caller{Client: client, proof: sharedSecret})
	if err != nil {
		return nil, nil, err
	}
	flow.redirectURI, flow.sentRedirectURI = redirectURI, sent.Get("redirect_uri")
	return ctx, &authorization{issuance: flow, sent: sent, prompts: strings.Fields(sent.Get("prompt")), maxAge: -1}, nil
}

// check refuses a bad request before anybody is asked to log in.
func (a *authorization) check(ctx context.Context, engine *fosite.Fosite) error {
	if err := checkParameters(a.sent); err != nil {
		return err
	}
	switch {
	case a.sent.Get("response_type") == "":
		return invalidRequest("The response_type parameter is missing")
	case a.sent.Get("request") != "":
		return fosite.ErrRequestNotSupported
	case a.sent.Get("request_uri") != "":
		return fosite.ErrRequestURINotSupported
	}
	if err := a.client.checkRequested(a.requestedScopes()); err != nil {
		return err
	}
	var err error
	if a.parsed, err = engine.NewAuthorizeRequest(ctx, a.request); err != nil {
		return err
	}
	for _, check := range []func() error{a.checkResponseType, a.checkChallenge, a.checkPrompt} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (a *authorization) checkResponseType() error {
	needsImplicit := a.wants("token") || a.wants("id_token") && !a.wants("code")
	switch {
	case a.wants("code") && !a.client.hasGrant(GrantAuthorizationCode):
		return unauthorizedClient("The client is not registered for the grant type authorization_code")
	case needsImplicit && !a.client.hasGrant(GrantImplicit):
		return unauthorizedClient("The client is not registered for the grant type implicit")
	case a.wants("id_token") && a.sent.Get("nonce") == "":
		return invalidRequest("A response_type with id_token needs a nonce")
	case a.returnsTokens() && a.sent.Get("response_mode") == "query":
		return invalidRequest("Tokens cannot be returned with response_mode=query")
	case a.sent.Get("response_mode") == "form_post" && !a.canPost():
		return invalidRequest("response_mode=form_post needs an http or https redirect_uri")
	}
	return nil
}

func (a *authorization) checkChallenge() error {
	challenge, method := a.sent.Get("code_challenge"), a.sent.Get("code_challenge_method")
	switch {
	case !a.wants("code"):
		return nil
	case !a.client.hasCredentials() && method != "S256":
		return invalidRequest("A client without a secret must use PKCE with code_challenge_method=S256")
	case method != "" && method != "S256" && method != "plain":
		return invalidRequest("code_challenge_method must be S256 or plain")
	case challenge+method != "" && !proofKeyForm.MatchString(challenge):
		return invalidRequest("code_challenge must be 43 to 128 letters, digits or -._~")
	}
	return nil
}

func (a *authorization) checkPrompt() error {
	for _, prompt := range a.prompts {
		if !slices.Contains(promptValues, prompt) {
			return invalidRequest("The prompt value %s is not supported", prompt)
		}
	}
	if a.prompted("none") && len(a.prompts) > 1 {
		return invalidRequest("prompt=none cannot be combined with another value")
	}
	if text := a.sent.Get("max_age"); text != "" {
		seconds, err := strconv.ParseUint(text, 10, 32)
		if err != nil {
			return invalidRequest("max_age must be a number of seconds")
		}
		a.maxAge = time.Duration(seconds) * time.Second
	}
	return nil
}

var promptValues = []string{"none", "login", "consent", "select_account"}

func (a *authorization) prompted(value string) bool { return slices.Contains(a.prompts, value) }

// interactive reports whether there is a person who may be shown a page.
func (a *authorization) interactive() bool {
	_, hasBearer := bearerHeader(a.request)
	return !hasBearer && !a.prompted("none")
}

func (a *authorization) requestedScopes() []string { return splitScopes(a.sent.Get("scope")) }

func (a *authorization) wants(responseType string) bool {
	return slices.Contains(strings.Fields(strings.ToLower(a.sent.Get("response_type"))), responseType)
}

func (a *authorization) returnsTokens() bool { return a.wants("token") || a.wants("id_token") }

func (a *authorization) canPost() bool {
	scheme, _, _ := strings.Cut(strings.ToLower(a.redirectURI), ":")
	return scheme == "http" || scheme == "https"
}

// afterLogin returns the request to come back to. It no longer demands the
// login that it is about to get; the client sees from auth_time that it happened.
func (a *authorization) afterLogin() url.Values {
	next := maps.Clone(a.sent)
	next.Del("max_age")
	next.Del("prompt")
	if a.prompted("consent") {
		next.Set("prompt", "consent")
	}
	return next
}

// respond sends the browser back to the client.
func (a *authorization) respond(w http.ResponseWriter, r *http.Request, browser browser, parameters url.Values) error {
	parameters.Del("state")
	if state := a.sent.Get("state"); state != "" {
		parameters.Set("state", state)
	}
	// RFC 9207 lets a client with several providers see which one answered.
	parameters.Set("iss", web.SiteOf(r.Context()).Issuer)

	mode := a.sent.Get("response_mode")
	switch {
	case mode == "form_post" && a.canPost():
		return browser.PostToClient(w, r, a.redirectURI, parameters)
	case mode == "fragment" || a.returnsTokens():
		return web.Redirect(w, r, a.redirectURI+"#"+parameters.Encode())
	}
	return web.Redirect(w, r, web.WithQuery(a.redirectURI, parameters))
}
