package pages

import (
	"fmt"
	"time"

	"github.com/postern-auth/postern/identity"
)

const (
	unavailableText = "We cannot check passwords at the moment. Please try again in a minute."
	askAdmin        = " Ask your administrator for help."
	// codeExpired is for a step of a login that was left too long.
	codeExpired = "login_expired"
)

// loginProblems are what /login?error= can say. The first four codes are UAA's.
// Only codes travel in the URL, so that nobody can put words on the page.
var loginProblems = []struct {
	reason     identity.Reason
	code, text string
}{
	{identity.BadPassword, "login_failure", "That username and password do not match. Check them and try again."},
	{identity.LockedOut, "account_locked", "There were too many wrong passwords. Wait a few minutes, then try again."},
	{identity.Unverified, "account_not_verified", "Your email address is not confirmed yet. Follow the link in the message that we sent you."},
	{identity.NotPrecreated, "account_not_precreated", "Your password is right, but you have no account here yet." + askAdmin},
	{identity.NoLinkedUser, "account_not_linked", "Your password is right, but no account here is linked to you." + askAdmin},
	{identity.Disabled, "account_disabled", "Your account is disabled." + askAdmin},
	{identity.AccountExpired, "account_expired", "Your account has expired." + askAdmin},
	{identity.Restricted, "account_restricted", "Your account may not sign in at this time or from this place." + askAdmin},
	{identity.NoGroups, "account_without_groups", "Your account is in no group that may sign in here." + askAdmin},
	{identity.NotUnique, "account_not_unique", "Several accounts have this name." + askAdmin},
	{identity.WrongMethod, "wrong_login_method", "Your account must sign in another way." + askAdmin},
	{identity.OriginNotAllowed, "origin_not_allowed", "This application allows no way of signing in that is available." + askAdmin},
	{"", codeExpired, "That took too long. Please sign in again."},
}

func problemCode(reason identity.Reason) string {
	for _, problem := range loginProblems {
		if problem.reason == reason {
			return problem.code
		}
	}
	return loginProblems[0].code
}

func problemText(code string) string {
	for _, problem := range loginProblems {
		if problem.code == code {
			return problem.text
		}
	}
	return ""
}

// RefusalText says why a typed name and password did not do, as far as a person may know.
func RefusalText(refusal *identity.Refusal) string {
	if refusal.Reason.NeedsNewPassword() {
		return "Your password has to be changed before you can go on."
	}
	return problemText(problemCode(refusal.Reason))
}

// successTexts are what ?success= can say on the login and home pages.
var successTexts = map[string]string{
	"password_changed": "Your password was changed.",
}

func warningText(warning identity.PasswordWarning) string {
	const day = 24 * time.Hour
	switch left := warning.ExpiresIn; {
	case left >= day:
		return "Your password expires in " + count(int(left.Round(day)/day), "day") + "."
	case left >= time.Hour:
		return "Your password expires in " + count(int(left/time.Hour), "hour") + "."
	case left > 0:
		return "Your password expires within the hour."
	case warning.GraceLogins > 0:
		return "Your password has expired. It will work " + count(warning.GraceLogins, "more time") + "."
	}
	return "Your password has expired, and this was the last time that it worked."
}

func count(n int, unit string) string {
	if n == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%d %ss", n, unit)
}
