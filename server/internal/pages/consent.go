package pages

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/oauth"
	"github.com/postern-auth/postern/server/internal/view"
)

type consentData struct {
	Application string
	UserName    string
	Destination string
	ReturnTo    string
	Scopes      []consentScope
}

type consentScope struct {
	Name        string
	Description string
	// Fixed marks the scope without which there is no sign-in to allow.
	Fixed bool
}

// rank puts what an application learns before what it can do.
func (s consentScope) rank() int {
	switch {
	case s.Fixed:
		return 0
	case scopeTexts[s.Name] != "":
		return 1
	}
	return 2
}

var consentPage = view.NewPage[consentData]("consent")

// scopeTexts describe the standard scopes. Any other takes its group's description.
var scopeTexts = map[string]string{
	"openid":            "Know who you are, with your name and email address",
	"profile":           "See your name and phone number",
	"email":             "See your email address",
	"phone":             "See your phone number",
	"roles":             "See which directory groups you are in",
	"user_attributes":   "See further details from your directory entry",
	"offline_access":    "Keep its access while you are away",
	"uaa.offline_token": "Keep its access while you are away",
	"password.write":    "Change your password",
}

// AskConsent shows the consent form.
func (p *Pages) AskConsent(w http.ResponseWriter, r *http.Request, request oauth.ConsentRequest) error {
	groups, err := p.Store.GroupsByName(r.Context(), request.Scopes)
	if err != nil {
		return err
	}
	data := consentData{Application: request.Client.DisplayName(), UserName: request.User.Name, Destination: request.RedirectURI, ReturnTo: request.ReturnTo}
	if destination, err := url.Parse(request.RedirectURI); err == nil && destination.Host != "" {
		data.Destination = destination.Host
	}
	for _, name := range request.Scopes {
		scope := consentScope{Name: name, Description: scopeTexts[name], Fixed: name == "openid"}
		if i := slices.IndexFunc(groups, func(group identity.Group) bool { return group.Name == name }); i >= 0 {
			scope.Description = cmp.Or(groups[i].Description, scope.Description)
		}
		data.Scopes = append(data.Scopes, scope)
	}
	slices.SortStableFunc(data.Scopes, func(a, b consentScope) int { return a.rank() - b.rank() })
	returnCookie.Set(w, r, request.ReturnTo)
	return consentPage.Render(w, r, http.StatusOK, data)
}

// ConsentTarget returns the authorization request that a posted consent form answers.
func (*Pages) ConsentTarget(r *http.Request) (string, error) {
	if err := view.CheckForm(r); err != nil {
		return "", err
	}
	return returnTarget(r), nil
}

type formPostData struct {
	Action     string
	Parameters url.Values
}

var formPostPage = view.NewPage[formPostData]("form_post").WithScripts()

// PostToClient has the browser post an authorization's answer to the application.
func (*Pages) PostToClient(w http.ResponseWriter, r *http.Request, action string, parameters url.Values) error {
	return formPostPage.Render(w, r, http.StatusOK, formPostData{Action: action, Parameters: parameters})
}
