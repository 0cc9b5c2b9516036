package uaa

import (
	"cmp"
	"net/http"
	"strings"
	"unicode"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/internal/web"
)

// userInput is a user as sent, in which nil is a field that was left out.
type userInput struct {
	UserName *string `json:"userName"`
	Name     struct {
		GivenName  *string `json:"givenName"`
		FamilyName *string `json:"familyName"`
	} `json:"name"`
	Emails       []emailBody `json:"emails"`
	PhoneNumbers []phoneBody `json:"phoneNumbers"`
	ExternalID   *string     `json:"externalId"`
	Active       *bool       `json:"active"`
	Verified     *bool       `json:"verified"`
	LoginMethod  *string     `json:"loginMethod"`
	Origin       string      `json:"origin"`
	Password     string      `json:"password"`
	Meta         metaInput   `json:"meta"`
}

// userFields are those of userInput, those that a client sends back as it read
// them, and those that UAA takes and forgets.
var userFields = strings.Fields(`
	username name emails phonenumbers externalid active verified loginmethod origin password meta
	id schemas zoneid groups approvals passwordlastmodified lastlogontime previouslogontime
	displayname nickname title locale timezone usertype profileurl preferredlanguage`)

func readUser(r *http.Request) (input userInput, err error) {
	err = readKnown(r, &input, "user", userFields)
	return input, err
}

// replace makes the user what the input says. It leaves alone the fields that
// decide who may log in, unless they are given.
func (in userInput) replace(user *identity.User) error {
	// SCIM 2.0 and directories make users without an email, and clients send back what they read.
	if mayLackEmail := user.ID != "" && user.Email == ""; len(in.Emails) == 0 && !mayLackEmail {
		return errOneEmail
	}
	if in.UserName == nil {
		return web.BadRequest("userName is required")
	}
	user.GivenName, user.FamilyName, user.Phone, user.ExternalID = "", "", "", ""
	user.Origin = cmp.Or(in.Origin, identity.LocalOrigin)
	return in.assign(user)
}

// patch changes only what the input names.
func (in userInput) patch(user *identity.User) error {
	clearable := map[string][]*string{
		"name": {&user.GivenName, &user.FamilyName}, "name.givenname": {&user.GivenName}, "name.familyname": {&user.FamilyName},
		"emails": {&user.Email}, "phonenumbers": {&user.Phone}, "externalid": {&user.ExternalID}, "loginmethod": {&user.LoginMethod},
	}
	for _, name := range in.Meta.Attributes {
		fields := clearable[strings.ToLower(name)]
		if fields == nil {
			return web.BadRequest("The attribute %.100q cannot be removed", name)
		}
		if fields[0] == &user.Email && len(in.Emails) == 0 {
			return errOneEmail
		}
		for _, field := range fields {
			*field = ""
		}
	}
	user.Origin = cmp.Or(in.Origin, user.Origin)
	return in.assign(user)
}

var errOneEmail = identity.Invalid("emails", "Exactly one email must be provided")

func (in userInput) assign(user *identity.User) error {
	if len(in.Emails) > 1 || len(in.Emails) == 1 && strings.TrimSpace(in.Emails[0].Value) == "" {
		return errOneEmail
	}
	if in.UserName != nil && *in.UserName != user.Name && user.IsLocal() && strings.ContainsFunc(*in.UserName, barredFromNames) {
		return web.BadRequest("userName may hold only letters, digits and +-_.@'!")
	}
	if len(in.Emails) == 1 {
		user.Email = in.Emails[0].Value
	}
	if len(in.PhoneNumbers) > 0 {
		user.Phone = in.PhoneNumbers[0].Value
	}
	assign(&user.Name, in.UserName)
	assign(&user.GivenName, in.Name.GivenName)
	assign(&user.FamilyName, in.Name.FamilyName)
	assign(&user.ExternalID, in.ExternalID)
	assign(&user.Active, in.Active)
	assign(&user.Verified, in.Verified)
	assign(&user.LoginMethod, in.LoginMethod)
	return nil
}

// barredFromNames counts marks as letters, since many scripts write their vowels so.
func barredFromNames(r rune) bool {
	return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && !strings.ContainsRune("+-_.@'!", r)
}
