package sources

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/postern-auth/postern/identity"
)

// DirectoriesFor returns the zone's directories whose emailDomain covers the address.
func (r *Registry) DirectoriesFor(ctx context.Context, email string) ([]*Directory, error) {
	at := strings.LastIndex(email, "@")
	if at < 0 {
		return nil, nil
	}
	directories, err := r.Directories(ctx)
	return slices.DeleteFunc(slices.Clone(directories), func(directory *Directory) bool {
		return !slices.ContainsFunc(directory.Settings.EmailDomains, func(pattern string) bool { return matchesDomain(pattern, email[at+1:]) })
	}), err
}

var wildcards = strings.NewReplacer(`\*\*`, `.+`, `\*`, `[^.]+`)

// matchesDomain takes a star for one label or part of one, and two stars for several.
func matchesDomain(pattern, domain string) bool {
	expression := "^" + wildcards.Replace(regexp.QuoteMeta(identity.Fold(pattern))) + "$"
	matched, err := regexp.MatchString(expression, strings.TrimSuffix(identity.Fold(domain), "."))
	return err == nil && matched
}
