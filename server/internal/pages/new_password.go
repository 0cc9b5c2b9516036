package pages

import (
	"errors"
	"net/http"

	"github.com/postern-auth/postern/identity"
)

// NewPasswordProblems are those of the two fields in templates/pages/new_password.html.
type NewPasswordProblems struct{ New, Confirm string }

// Any reports whether either field is at fault.
func (p NewPasswordProblems) Any() bool { return p != NewPasswordProblems{} }

// WithNewPassword calls set with a posted form's new password, and turns what was wrong with it into text.
func WithNewPassword(r *http.Request, set func(password string) error) (NewPasswordProblems, error) {
	password := r.PostForm.Get("new_password")
	if password != r.PostForm.Get("confirm_password") {
		return NewPasswordProblems{Confirm: "The two new passwords differ. Type the same one twice."}, nil
	}
	err := set(password)
	if rejection, is := errors.AsType[*identity.PasswordRejection](err); is {
		return NewPasswordProblems{New: rejectionText(rejection)}, nil
	}
	return NewPasswordProblems{}, err
}

var rejectionTexts = map[identity.PasswordRule]string{
	identity.PasswordTooShort:      "That password is too short. Choose a longer one.",
	identity.PasswordTooLong:       "That password is too long. Choose a shorter one.",
	identity.PasswordReused:        "You have used that password before. Choose a different one.",
	identity.PasswordTooWeak:       "That password is too easy to guess. Mix in other kinds of character.",
	identity.PasswordTooYoung:      "Your password was changed too recently to change it again.",
	identity.PasswordNotChangeable: "Your password cannot be changed here." + askAdmin,
	identity.PasswordAgainstPolicy: "That password does not meet the rules. Choose a longer or less usual one.",
}

func rejectionText(rejection *identity.PasswordRejection) string {
	if rejection.Detail == "" || rejection.Rule == identity.PasswordReused {
		return rejectionTexts[rejection.Rule]
	}
	if rejection.Rule == identity.PasswordTooShort {
		return "That password is too short. " + rejection.Detail
	}
	return rejection.Detail
}
