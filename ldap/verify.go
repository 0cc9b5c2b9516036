package ldap

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/postern-auth/postern/config"
	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/ldap/internal/client"
	"github.com/postern-auth/postern/ldap/internal/style"
)

func (d *Directory) checkPassword(ctx context.Context, r reader, entry client.Entry, password string) (style.Verdict, error) {
	if d.settings.Method == config.SearchAndCompare {
		return d.compare(ctx, r, entry, password)
	}
	session, verdict, err := d.bind(ctx, client.BindRequest{Name: entry.DN, Password: password, Server: entry.Home})
	if err != nil {
		return verdict, err
	}
	session.Release()
	if verdict.Reason == identity.UnknownUser {
		verdict.Reason = identity.BadPassword // The entry was just found.
	}
	// eDirectory tells of a grace login only in the entry, which was read
	// before the bind used one up.
	if verdict.Reason == "" && verdict.Warning == nil {
		if state := r.plan.style.State(entry, time.Now()); state.Warning != nil && state.Warning.GraceLogins > 0 {
			verdict.Warning = &identity.PasswordWarning{GraceLogins: state.Warning.GraceLogins - 1}
		}
	}
	return verdict, nil
}

// bind tries a password. Unless it fails, the caller must release the session.
func (d *Directory) bind(ctx context.Context, request client.BindRequest) (*client.Session, style.Verdict, error) {
	started := time.Now()
	step := identity.Step{Name: "bind as the user"}
	session, err := d.client.Bind(ctx, request)
	if err != nil {
		step.Duration = time.Since(started)
		note(ctx, step, err)
		return nil, style.Verdict{}, err
	}
	server, reply := session.Server().URL(), session.Reply
	verdict, understood := style.JudgeBind(reply)
	if !understood {
		session.Release()
		session, err = nil, d.unexpected(server, "bind", reply)
	}
	if identity.Tracing(ctx) {
		step.Facts = facts("server", server, "name", request.Name, "answer", reply.String())
		step.Duration = time.Since(started)
		note(ctx, step, err)
	}
	return session, verdict, err
}

func (d *Directory) unexpected(server, operation string, reply client.Reply) error {
	outage := &client.Outage{Cause: fmt.Errorf("%s: answered a %s with %s", server, operation, client.Describe(reply.Code))}
	if client.NeedsTLS(reply.Code) {
		outage.Key = d.key("ssl.tls")
	}
	return outage
}

// withState adds what the entry says to what the password showed.
func (d *Directory) withState(ctx context.Context, p *plan, entry client.Entry, verdict style.Verdict) style.Verdict {
	state := p.style.State(entry, time.Now())
	// Servers give one answer for several states, and the entry tells them apart.
	if state.Ended() && verdict.Reason != identity.BadPassword {
		verdict.Reason = state.Reason
	}
	verdict.Warning = cmp.Or(verdict.Warning, state.Warning)
	noteVerdict(ctx, verdict)
	return verdict
}

func noteVerdict(ctx context.Context, verdict style.Verdict) {
	if !identity.Tracing(ctx) {
		return
	}
	step := identity.Step{Name: "judge the account", Facts: facts(
		"state", cmp.Or(string(verdict.Reason), "active"),
		"password proven", strconv.FormatBool(verdict.Proven),
	)}
	switch warning := verdict.Warning; {
	case verdict.Reason != "":
		step.Problem = (&identity.Refusal{Reason: verdict.Reason}).Error()
	case warning != nil && warning.ExpiresIn > 0:
		step.Facts = append(step.Facts, facts("password expires in", warning.ExpiresIn.Round(time.Minute).String())...)
	case warning != nil:
		step.Facts = append(step.Facts, facts("grace logins left", strconv.Itoa(warning.GraceLogins))...)
	}
	identity.Note(ctx, step)
}
