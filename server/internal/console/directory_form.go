package console

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/providers"
	"github.com/postern-auth/postern/server/internal/zones"
)

// directoryFields are the settings that the form shows, by the API's names. All are text.
var directoryFields = []string{
	"baseUrl", "tlsConfiguration", "caCertificates", "bindUserDn", bindPassword,
	"ldapProfileFile", "userSearchBase", "userSearchFilter", "userDNPattern",
	"ldapGroupFile", "groupSearchBase", "groupSearchFilter", "groupRoleAttribute",
}

const bindPassword = "bindPassword"

// settings is a provider's config, by key.
type settings map[string]json.RawMessage

type directoryDraft struct {
	Form *form
	// Stored is zero for a new directory.
	Stored providers.Provider
	InFile bool
	Cancel string
	// Tested says that the settings were tried, and Failure how that went wrong.
	Tested  bool
	Failure string
}

var directoryFormPage = newPage[directoryDraft]("directories", "directory_form")

func (c *Console) newDirectory(w http.ResponseWriter, r *http.Request) error {
	return c.directoryForm(w, r, providers.Provider{}, settings{}, url.Values{
		"active": {"true"}, "ldapProfileFile": {"ldap/ldap-search-and-bind.xml"}, "ldapGroupFile": {"ldap/ldap-groups-map-to-scopes.xml"},
	})
}

func (c *Console) editDirectory(w http.ResponseWriter, r *http.Request) error {
	stored, err := c.storedDirectory(r)
	if err != nil {
		return err
	}
	var current settings
	if err := json.Unmarshal(stored.Config, &current); err != nil {
		return err
	}
	values := url.Values{"name": {stored.Name}, "version": {strconv.Itoa(stored.Version)}, "back": {r.Form.Get("back")}}
	if stored.Active {
		values.Set("active", "true")
	}
	for _, name := range directoryFields {
		if text := ""; json.Unmarshal(current[name], &text) == nil {
			values.Set(name, text)
		}
	}
	return c.directoryForm(w, r, stored, current, values)
}

func (c *Console) directoryForm(w http.ResponseWriter, r *http.Request, stored providers.Provider, current settings, initial url.Values) error {
	ctx, page := r.Context(), linksOf(r.Context()).To("directories")
	data := directoryDraft{Form: newForm(initial), Stored: stored, InFile: c.directoryInFile(ctx, stored.Origin), Cancel: backOr(r, page)}
	if r.Method != http.MethodPost {
		return directoryFormPage.show(w, r, http.StatusOK, data)
	}
	f := newForm(r.PostForm)
	data.Form = f
	draft, err := f.directory(stored, current)
	switch {
	case err != nil:
	case f.Get("do") == "test":
		err = c.tryDirectory(ctx, draft, &data)
	default:
		if err = c.saveDirectory(ctx, stored, draft, f.Get("version")); err == nil {
			return done(w, r, page, "The directory "+draft.Origin+" is saved.")
		}
	}
	if err := f.rejectDirectory(err); err != nil {
		return err
	}
	return directoryFormPage.show(w, r, f.status, data)
}

// directory lays the form over the stored settings, so that those it does not show are kept.
func (f *form) directory(stored providers.Provider, current settings) (draft providers.Draft, err error) {
	current = maps.Clone(current)
	for _, name := range directoryFields {
		value := f.Get(name)
		if name == bindPassword {
			value = f.values.Get(name)
		}
		if delete(current, name); value != "" {
			current[name], _ = json.Marshal(value) // Any string can be encoded.
		}
	}
	draft = providers.Draft{Type: identity.ProviderLDAP, Origin: stored.Origin, Name: f.Get("name"), Active: new(f.Get("active") != "")}
	if stored.ID == "" {
		draft.Origin = f.Get("originKey")
	}
	draft.Config, err = json.Marshal(current)
	return draft, err
}

func (c *Console) saveDirectory(ctx context.Context, stored providers.Provider, draft providers.Draft, version string) error {
	if stored.ID == "" {
		_, err := c.Providers.Create(ctx, draft)
		return err
	}
	return c.Zones.Locked(ctx, identity.ZoneOf(ctx).ID, func(ctx context.Context, _ zones.Zone) error {
		current, err := c.Providers.Get(ctx, stored.ID)
		if err != nil {
			return err
		}
		// The draft was laid over stored, which another instance's change may not have reached.
		if version != strconv.Itoa(current.Version) || stored.Version != current.Version {
			return errEdited
		}
		_, err = c.Providers.Update(ctx, stored.ID, draft)
		return err
	})
}

func (c *Console) tryDirectory(ctx context.Context, draft providers.Draft, data *directoryDraft) error {
	f := data.Form
	f.require("username", "Name someone in this directory, such as yourself.")
	if f.require("password", "The test needs their password."); !f.valid() {
		return nil
	}
	err := c.Providers.Try(ctx, draft, identity.Credentials{Login: f.Get("username"), Password: f.values.Get("password")})
	if refusal, is := errors.AsType[*identity.Refusal](err); is {
		data.Failure, err = "The directory answered, but the login was refused ("+string(refusal.Reason)+"). Check the name, the password, the search base and the user filter.", nil
	} else if outage, is := errors.AsType[*providers.DirectoryError](err); is {
		data.Failure, err = directoryFailure(outage), nil
	}
	data.Tested = err == nil
	return err
}

// rejectDirectory spreads a refusal over the fields.
func (f *form) rejectDirectory(err error) error {
	if errors.Is(err, identity.ErrExists) {
		f.flag("originKey", "Another login source has this origin.")
		return nil
	}
	refused, is := errors.AsType[*providers.ConfigError](err)
	if !is {
		return f.reject(err, "name", "originKey")
	}
	adding := func(text, more string) string { return strings.TrimPrefix(text+"; "+more, "; ") }
	for _, problem := range refused.Problems {
		if slices.Contains(directoryFields, problem.Key) || problem.Key == "originKey" {
			f.flag(problem.Key, adding(f.problems[problem.Key], problem.Message))
		} else {
			f.Problem, f.status = adding(f.Problem, problem.String()), http.StatusUnprocessableEntity
		}
	}
	return nil
}
