package console

import (
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
)

// clientFields have the API's names, which is how a refusal finds its field.
var clientFields = []string{
	"name", "authorized_grant_types", "redirect_uri", "scope", "authorities", "autoapprove",
	"allowedproviders", "required_user_groups", "access_token_validity", "refresh_token_validity",
}

type clientDraft struct {
	Form *form
	// ID is empty for a new client.
	ID     string
	InFile bool
	// Allowing is the scope that was filled in for an explanation.
	Allowing string
	Cancel   string
}

var clientFormPage = newPage[clientDraft]("clients", "client_form")

func (c *Console) newClient(w http.ResponseWriter, r *http.Request) error {
	to := linksOf(r.Context())
	f := newForm(valuesOfClient(oauth.Client{GrantTypes: []string{oauth.GrantAuthorizationCode, oauth.GrantRefreshToken}, Scopes: []string{"openid", "profile", "email"}}))
	if r.Method == http.MethodPost {
		f = newForm(r.PostForm)
		id, secret := f.Get("client_id"), rand.Text()
		change := oauth.ClientChange{ID: id, Create: true, InitialSecrets: []string{secret}, Edit: f.applyToClient}
		finish := showingSecret(id, secret)
		if f.Get("allowpublic") != "" || slices.Contains(f.values["authorized_grant_types"], oauth.GrantImplicit) {
			change.InitialSecrets, finish = nil, leadingTo(to.To("clients", id), "The client "+id+" is registered, without a secret.")
		}
		_, err := c.Clients.Change(r.Context(), change)
		if err == nil {
			return finish(w, r)
		}
		if id == "" {
			f.flag("client_id", "Give the client an ID, such as wiki.")
		} else if errors.Is(err, identity.ErrExists) {
			f.flag("client_id", "A client has this ID already.")
		} else if err := f.reject(err, append([]string{"client_id"}, clientFields...)...); err != nil {
			return err
		}
	}
	return clientFormPage.show(w, r, f.status, clientDraft{Form: f, Cancel: to.To("clients")})
}

func (c *Console) editClient(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	client, err := c.Clients.Get(ctx, r.PathValue("id"))
	if err != nil {
		return err
	}
	page := linksOf(ctx).To("clients", client.ID)
	draft := clientDraft{Form: newForm(r.PostForm), ID: client.ID, InFile: c.clientInFile(ctx, client.ID), Cancel: backOr(r, page)}
	if r.Method != http.MethodPost {
		// Anyone can write this link, and a pattern could cover an admin scope without the page's warning.
		if scope := r.Form.Get("allow"); identity.IsScopeName(scope) && !strings.ContainsAny(scope, ",*") {
			draft.Allowing, client.Scopes = scope, append(slices.Clone(client.Scopes), scope)
		}
		draft.Form = newForm(valuesOfClient(client))
		draft.Form.values.Set("back", r.Form.Get("back"))
		return clientFormPage.show(w, r, http.StatusOK, draft)
	}
	_, err = c.Clients.Change(ctx, oauth.ClientChange{ID: client.ID, Edit: func(client *oauth.Client) error {
		if draft.Form.Get("version") != strconv.Itoa(client.Version) {
			return errEdited
		}
		return draft.Form.applyToClient(client)
	}})
	if err == nil {
		return done(w, r, page, "The client "+client.ID+" is saved.")
	}
	if err := draft.Form.reject(err, clientFields...); err != nil {
		return err
	}
	return clientFormPage.show(w, r, draft.Form.status, draft)
}

func valuesOfClient(client oauth.Client) url.Values {
	words := func(list []string) []string { return []string{strings.Join(withoutNone(list), " ")} }
	values := url.Values{
		"version": {strconv.Itoa(client.Version)}, "name": {client.Name}, "authorized_grant_types": client.GrantTypes,
		"scope": words(client.Scopes), "authorities": words(client.Authorities), "autoapprove": words(client.AutoApprove),
		"allowedproviders": words(client.AllowedOrigins),
		"redirect_uri":     {strings.Join(client.RedirectURIs, "\n")}, "required_user_groups": {strings.Join(client.RequiredGroups, "\n")},
	}
	if client.AllowPublic {
		values.Set("allowpublic", "true")
	}
	for name, lifetime := range map[string]time.Duration{"access_token_validity": client.AccessLifetime, "refresh_token_validity": client.RefreshLifetime} {
		if lifetime > 0 {
			values.Set(name, strconv.FormatInt(int64(lifetime/time.Second), 10))
		}
	}
	return values
}

// applyToClient leaves alone what the form does not show, such as the client's keys.
func (f *form) applyToClient(client *oauth.Client) (err error) {
	client.Name, client.AllowPublic = f.Get("name"), f.Get("allowpublic") != ""
	// The form has its own order, which is no change.
	if ticked := distinct(f.values["authorized_grant_types"]); !slices.Equal(slices.Sorted(slices.Values(ticked)), slices.Sorted(slices.Values(client.GrantTypes))) {
		client.GrantTypes = ticked
	}
	client.RedirectURIs = f.lines("redirect_uri")
	client.Scopes, client.Authorities = f.words("scope", client.Scopes...), f.words("authorities", client.Authorities...)
	client.AutoApprove, client.RequiredGroups = f.words("autoapprove", client.AutoApprove...), f.lines("required_user_groups")
	// A stored list that is empty allows no origin, and must not turn into none at all, which allows any.
	if origins := f.words("allowedproviders", client.AllowedOrigins...); origins != nil || len(client.AllowedOrigins) > 0 {
		client.AllowedOrigins = origins
	}
	if client.AccessLifetime, err = f.seconds("access_token_validity"); err != nil {
		return err
	}
	client.RefreshLifetime, err = f.seconds("refresh_token_validity")
	return err
}

func (f *form) seconds(name string) (time.Duration, error) {
	if f.Get(name) == "" {
		return 0, nil
	}
	seconds, err := strconv.ParseInt(f.Get(name), 10, 32)
	if err != nil || seconds < 0 {
		return 0, identity.Invalid(name, "Give a whole number of seconds, or leave this empty.")
	}
	return time.Duration(seconds) * time.Second, nil
}
