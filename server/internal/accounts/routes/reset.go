package routes

import (
	"net/http"

	"github.com/postern-auth/postern/server/internal/pages"
	"github.com/postern-auth/postern/server/internal/view"
)

type resetData struct {
	Code, UserName string
	Problems       pages.NewPasswordProblems
}

var resetPage = view.NewPage[resetData]("reset_password", "new_password")

func (h handlers) showReset(w http.ResponseWriter, r *http.Request) error {
	return h.renderReset(w, r, http.StatusOK, pages.NewPasswordProblems{})
}

func (h handlers) renderReset(w http.ResponseWriter, r *http.Request, status int, problems pages.NewPasswordProblems) error {
	code := r.Form.Get("code")
	link, err := h.accounts.ResetLink(r.Context(), code)
	if err != nil {
		return err
	}
	return resetPage.Render(w, r, status, resetData{Code: code, UserName: link.User.Name, Problems: problems})
}

func (h handlers) reset(w http.ResponseWriter, r *http.Request) error {
	problems, err := pages.WithNewPassword(r, func(password string) error { return h.accounts.Reset(r.Context(), r.Form.Get("code"), password) })
	switch {
	case err != nil:
		return err
	case problems.Any():
		return h.renderReset(w, r, http.StatusUnprocessableEntity, problems)
	}
	return view.Redirect(w, r, "/login?success=password_changed")
}
