package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
	"github.com/postern-auth/postern/server/internal/explain"
)

// geometry lays a picture out, in pixels: an indented tree of groups on the left
// and a column of scopes on the right, so that its width does not grow with the nesting.
type geometry struct {
	// Class is how the style sheet picks the picture that suits the screen.
	Class                         string
	Width, GroupWidth, ScopeWidth int
	BoxHeight, rowHeight          int
	indent, maxIndents            int
	// Labels are cut to this many characters.
	groupLabel, scopeLabel int
}

var geometries = []geometry{
	{Class: "roomy", Width: 860, GroupWidth: 210, ScopeWidth: 310, BoxHeight: 30, rowHeight: 40, indent: 32, maxIndents: 6, groupLabel: 24, scopeLabel: 27},
	{Class: "compact", Width: 360, GroupWidth: 112, ScopeWidth: 164, BoxHeight: 40, rowHeight: 48, indent: 16, maxIndents: 3, groupLabel: 12, scopeLabel: 18},
}

// ScopeLeft is where the column of scopes begins.
func (g geometry) ScopeLeft() int { return g.Width - g.ScopeWidth - 1 }

const (
	headHeight = 30
	// With more groups than fewGroups, those that lead to no scope are left out.
	fewGroups = 12
	maxRows   = 60
)

// picture is the way from a user through groups to scopes, laid out for SVG.
type picture struct {
	geometry
	Height int
	Boxes  []box
	Lines  []line
	// Ways say the same in words.
	Ways []string
	// Omitted says that some groups or scopes are not drawn.
	Omitted bool
}

type box struct {
	X, Y int
	// Label is the name, cut to fit. Title is whole.
	Class, Label, Title string
	// State is empty unless the box is a scope's.
	State scopeState
}

type line struct{ Class, Path string }

func (g geometry) middle(b box) int { return b.Y + g.BoxHeight/2 }

// painter fills a picture from the top down.
type painter struct {
	picture
	scopes []scopeRow
	placed map[string]box
	rows   int
}

// branch is the user, or a group with those that contain it.
type branch struct {
	explain.Group
	class string
}

func (g geometry) draw(report *explain.Report, scopes []scopeRow) picture {
	p := &painter{picture: picture{geometry: g}, scopes: scopes, placed: map[string]box{}}
	groups := report.Groups
	if countGroups(groups) > fewGroups {
		groups = givingScopes(groups)
		p.Omitted = countGroups(groups) < countGroups(report.Groups)
	}
	user := p.place(branch{explain.Group{Name: report.User.Name, ID: report.User.Name}, "user"}, 0, nil)
	for _, group := range groups {
		p.descend(user, branch{group, "group"}, 1, []string{report.User.Name})
	}
	for _, group := range otherWays(scopes) {
		p.descend(user, branch{group, "group local"}, 1, []string{report.User.Name})
	}
	for _, scope := range scopes {
		if _, drawn := p.placed[scope.Name]; !drawn && !scope.Held && p.hasRoom() {
			p.placeScope(scope)
			p.Ways = append(p.Ways, "Nothing leads to "+scope.Name+": missing")
		}
	}
	p.Height = headHeight + p.rows*p.rowHeight
	return p.picture
}

func (p *painter) hasRoom() bool {
	p.Omitted = p.Omitted || p.rows >= maxRows
	return p.rows < maxRows
}

func (p *painter) descend(parent box, b branch, depth int, way []string) {
	if !p.hasRoom() {
		return
	}
	way = append(slices.Clone(way), b.Name)
	own := p.place(b, depth, way)
	start := fmt.Sprintf("M%d %d", own.X-p.indent/2, parent.Y+p.BoxHeight)
	if own.X == parent.X {
		// There is no room to indent further, so the line leaves the parent by its side.
		start = fmt.Sprintf("M%d %dh%d", parent.X, p.middle(parent)+6, -p.indent/2)
	}
	p.Lines = append(p.Lines, line{"nesting", fmt.Sprintf("%sV%dq0 6 6 6H%d", start, p.middle(own)-6, own.X)})
	for _, outer := range b.Within {
		p.descend(own, branch{outer, b.class}, depth+1, way)
	}
}

// place draws a branch's own box, and beside it the scopes that are not drawn yet.
func (p *painter) place(b branch, depth int, way []string) box {
	own := box{
		X: 1 + min(depth, p.maxIndents)*p.indent, Y: headHeight + p.rows*p.rowHeight,
		Class: b.class, Label: cut(b.Name, p.groupLabel), Title: b.ID,
	}
	p.Boxes = append(p.Boxes, own)
	first, gives := p.rows, false
	for _, scope := range p.scopes {
		if !slices.ContainsFunc(b.Scopes, func(name string) bool { return identity.Fold(name) == identity.Fold(scope.Name) }) {
			continue
		}
		target, drawn := p.placed[scope.Name]
		if !drawn && !p.hasRoom() {
			continue
		} else if !drawn {
			target = p.placeScope(scope)
		}
		p.Lines = append(p.Lines, line{string(scope.State), p.curve(own, target)})
		p.Ways, gives = append(p.Ways, fmt.Sprintf("%s gives %s: %s", strings.Join(way, " → "), scope.Name, scope.State)), true
	}
	if !gives && way != nil {
		p.Ways = append(p.Ways, strings.Join(way, " → ")+" gives no scope itself")
	}
	p.rows = max(p.rows, first+1)
	return own
}

// curve runs level until it is right of every group, so that it crosses none.
func (g geometry) curve(group, scope box) string {
	bend := 1 + g.maxIndents*g.indent + g.GroupWidth
	turn, from, to := (bend+scope.X)/2, g.middle(group), g.middle(scope)
	return fmt.Sprintf("M%d %dH%dC%d %d %d %d %d %d", group.X+g.GroupWidth, from, bend, turn, from, turn, to, scope.X, to)
}

func (p *painter) placeScope(scope scopeRow) box {
	placed := box{
		X: p.ScopeLeft(), Y: headHeight + p.rows*p.rowHeight,
		Class: "scope " + string(scope.State), Label: cut(scope.Name, p.scopeLabel), Title: scope.Name, State: scope.State,
	}
	p.placed[scope.Name], p.Boxes = placed, append(p.Boxes, placed)
	p.rows++
	return placed
}

// otherWays are the ways to a scope that are none of the source's groups, drawn as if they were.
func otherWays(scopes []scopeRow) []explain.Group {
	var ways []explain.Group
	for _, way := range []struct{ kind, name string }{{"membership", "Granted here"}, {"nesting", "Nested here"}, {"default", "By default"}} {
		group := explain.Group{ID: way.name, Name: way.name}
		for _, scope := range scopes {
			if slices.ContainsFunc(scope.Because, func(cause explain.Cause) bool { return cause.Kind == way.kind }) {
				group.Scopes = append(group.Scopes, scope.Name)
			}
		}
		if group.Scopes != nil {
			ways = append(ways, group)
		}
	}
	return ways
}

func countGroups(groups []explain.Group) int {
	count := len(groups)
	for _, group := range groups {
		count += countGroups(group.Within)
	}
	return count
}

func givingScopes(groups []explain.Group) (kept []explain.Group) {
	for _, group := range groups {
		if group.Within = givingScopes(group.Within); len(group.Scopes)+len(group.Within) > 0 {
			kept = append(kept, group)
		}
	}
	return kept
}

func cut(text string, length int) string {
	if runes := []rune(text); len(runes) > length {
		return string(runes[:length-1]) + "…"
	}
	return text
}
