package explain

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Text returns the report for a terminal.
func (r Report) Text() string {
	var out printer
	out.steps(r.Steps)
	if account := r.Account; account != nil {
		out.heading("Account")
		out.facts(1, []Fact{
			{"origin", account.Origin}, {"name", account.Name}, {"dn", account.DN}, {"id", account.ID}, {"email", account.Email}, {"state", account.State},
		})
		if r.User != nil {
			out.facts(1, []Fact{{"user", r.User.Name + ", " + cmp.Or(r.User.ID, "created at the first login")}})
		}
	}
	if len(r.Groups) > 0 {
		out.heading("Groups")
		out.groups(1, r.Groups)
	}
	out.scopes(r.Scopes, r.Client)
	if r.Client != nil {
		out.claims("Access token", r.Client.AccessClaims)
		out.claims("ID token", r.Client.IDClaims)
	}
	out.verdict(r)
	return strings.TrimPrefix(out.String(), "\n")
}

type printer struct{ strings.Builder }

// line keeps text from a directory out of the terminal's controls.
func (p *printer) line(depth int, format string, args ...any) {
	p.WriteString(strings.Repeat("  ", depth) + strings.TrimRight(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf(format, args...)), " ") + "\n")
}

func (p *printer) heading(text string) {
	p.line(0, "")
	p.line(0, "%s", text)
}

func (p *printer) facts(depth int, facts []Fact) {
	width := 9
	for _, fact := range facts {
		width = max(width, len(fact.Name))
	}
	for _, fact := range facts {
		if fact.Value != "" {
			p.line(depth, "%-*s %s", width, fact.Name, fact.Value)
		}
	}
}

func (p *printer) advice(depth int, advice *Advice) {
	if advice != nil {
		p.facts(depth, []Fact{{"problem", advice.Problem}, {"see key", advice.ConfigKey}})
	}
}

func (p *printer) steps(steps []Step) {
	for i, step := range steps {
		if i == 0 || step.Origin != steps[i-1].Origin {
			p.heading("Source " + step.Origin)
		}
		if step.Milliseconds > 0 {
			p.line(1, "%s (%.2f ms)", step.Name, step.Milliseconds)
		} else {
			p.line(1, "%s", step.Name)
		}
		p.facts(2, step.Facts)
		p.advice(2, step.Advice)
	}
}

func (p *printer) groups(depth int, groups []Group) {
	for _, group := range groups {
		label := group.ID
		if depth > 1 {
			label = "in " + label
		}
		if len(group.Scopes) > 0 {
			label += "  ->  " + strings.Join(group.Scopes, ", ")
		}
		p.line(depth, "%s", label)
		p.groups(depth+1, group.Within)
	}
}

func (p *printer) scopes(scopes []Scope, client *Client) {
	given, kept := "Scopes that the user holds", "Scopes that the user lacks"
	if client != nil {
		given, kept = "Scopes that "+client.ID+" gets", "Scopes that "+client.ID+" does not get"
	}
	p.scopeList(given, slices.DeleteFunc(slices.Clone(scopes), func(scope Scope) bool { return scope.Advice != nil }))
	p.scopeList(kept, foldDefaults(slices.DeleteFunc(slices.Clone(scopes), func(scope Scope) bool { return scope.Advice == nil })))
}

// foldDefaults gives one line, the last, to the default groups that are withheld
// for the same reason, since every user has many that few clients want.
func foldDefaults(withheld []Scope) []Scope {
	isDefault := func(scope Scope) bool { return slices.Equal(scope.Because, []Cause{{Kind: byDefault}}) }
	first := slices.IndexFunc(withheld, isDefault)
	if first < 0 {
		return withheld
	}
	var others []Scope
	var names []string
	advice := *withheld[first].Advice
	for _, scope := range withheld {
		if isDefault(scope) && *scope.Advice == advice {
			names = append(names, scope.Name)
		} else {
			others = append(others, scope)
		}
	}
	if len(names) == 1 {
		return withheld
	}
	advice.Problem = strings.Join(names, ", ") + ": " + advice.Problem
	return append(others, Scope{Name: "default groups", Advice: &advice})
}

func (p *printer) scopeList(heading string, scopes []Scope) {
	if len(scopes) == 0 {
		return
	}
	p.heading(heading)
	width := len(slices.MaxFunc(scopes, func(a, b Scope) int { return len(a.Name) - len(b.Name) }).Name)
	for _, scope := range scopes {
		var reasons []string
		for _, cause := range scope.Because {
			reasons = append(reasons, cause.String())
		}
		if advice := scope.Advice; advice != nil {
			reasons = []string{advice.Problem}
			if advice.ConfigKey != "" {
				reasons = append(reasons, "see "+advice.ConfigKey)
			}
		}
		p.line(1, "%-*s  %s", width, scope.Name, strings.Join(reasons, "; "))
	}
}

func (p *printer) claims(heading string, claims json.RawMessage) {
	var indented bytes.Buffer
	if json.Indent(&indented, claims, "", "  ") != nil {
		return
	}
	p.heading(heading)
	for line := range strings.SplitSeq(indented.String(), "\n") {
		p.line(1, "%s", line)
	}
}

func (p *printer) verdict(r Report) {
	verdict := map[Outcome]string{
		Accepted: "The login is accepted.", Refused: "The login is refused.",
		Unavailable: "The login cannot be decided: a source gave no answer.", NeedsPassword: "The login cannot be traced without a password.",
	}[r.Outcome]
	if r.Outcome == Accepted && !r.PasswordChecked {
		verdict = "With the right password, the login is accepted."
	}
	p.heading(verdict)
	p.advice(1, r.Advice)
	if r.Outcome == Accepted && r.Client != nil && r.Client.Refusal != "" {
		p.line(0, "But the client gets no token. %s.", r.Client.Refusal)
	}
}

// String says in words how a scope is held.
func (c Cause) String() string {
	switch c.Kind {
	case "mapping":
		return "mapped from " + c.From
	case "group name":
		return "named by " + c.From
	case "membership":
		return "a membership of origin " + c.From
	case "nesting":
		return "contains another of the user's groups"
	case byDefault:
		return "a default group"
	}
	return "given by the login plug-in"
}
