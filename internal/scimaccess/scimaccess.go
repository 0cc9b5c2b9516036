// Package scimaccess names what a token needs for each job on users, groups and
// mappings, which is the same in both dialects of SCIM and in the console.
package scimaccess

import "github.com/postern-auth/postern/internal/web"

// The rules.
var (
	Read = web.AnyOf("scim.read")
	// ReadSelf reads the token's own user.
	ReadSelf = web.AnyOf("scim.me", "scim.read")
	// Write changes and deletes users, deletes groups, and changes mappings.
	Write       = web.AnyOf("scim.write")
	CreateUsers = web.AnyOf("scim.write", "scim.create")
	// SetStatus unlocks users and requires new passwords.
	SetStatus = web.AnyOf("scim.write", "uaa.account_status.write")
	// EditGroups creates groups and changes them and their members.
	EditGroups = web.AnyOf("scim.write", "groups.update")
	// Discover lets whoever provisions see what the service supports.
	Discover    = web.AnyOf("scim.read", "scim.write", "scim.create", "groups.update")
	SetPassword = &web.Access{Scopes: []string{"password.write"}, Exact: true}
	LookUpIDs   = &web.Access{Scopes: []string{"scim.userids"}, Exact: true}
)
