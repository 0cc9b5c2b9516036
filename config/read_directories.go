package config

import (
	"strings"

	"github.com/postern-auth/postern/config/internal/keys"
	"github.com/postern-auth/postern/identity"
)

func (f file) readDirectories(compatibility Compatibility, ldapActive bool) []Directory {
	var directories []Directory
	taken := map[string]bool{}
	add := func(origin string, block *keys.Section) {
		taken[strings.ToLower(origin)] = true
		directories = append(directories, readDirectory(origin, block, compatibility))
	}
	switch block := f.Section("ldap"); {
	case block.IsEmpty():
	case ldapActive:
		add(ldapOrigin, block)
	default:
		block.Skip()
		block.Warn("ignored: spring_profiles lacks ldap")
	}
	for _, block := range f.Get("directories").Sections() {
		v := block.Get("origin")
		origin := v.Trimmed()
		if fault := originFault(origin); fault != "" {
			v.Fail("%s", fault)
		} else if taken[strings.ToLower(origin)] {
			v.Fail("another directory has this origin")
		}
		add(origin, block)
	}
	return directories
}

// originFault says what is wrong with a directory's origin, if anything.
func originFault(origin string) string {
	switch {
	case origin == "":
		return "a directory needs an origin, which marks its users"
	case strings.EqualFold(origin, identity.LocalOrigin):
		return "the origin uaa is that of local users"
	case !originName.MatchString(origin):
		return originForm
	}
	return ""
}

func readDirectory(origin string, block *keys.Section, compatibility Compatibility) Directory {
	d := defaultDirectory(compatibility)
	d.Origin, d.KeyPrefix, d.Override = origin, block.Key(), block.Get("override").Bool(true)
	d.Groups.RoleAttribute = "cn"
	if !block.Get(keyPattern).IsSet() || block.Get(keyFilter).IsSet() {
		d.Method = SearchAndBind
	}
	hasGroupKeys := block.Section("groups").IsMap()
	source := directorySource{Directory: &d, block: block, name: func(key string) string { return key }}
	if other := block.Section("profiles.file"); block.Get(keyMethod, "profiles.file").Key() == other.Key() {
		source.name = strings.NewReplacer(keyMethod, "profiles.file").Replace
	}
	for _, s := range d.settings() {
		s.codec.read(block.Section(source.name(s.file)))
	}
	caFile := block.Get(keyCAFile)
	fromFile, _ := certificates(caFile, caFile.File())
	d.Connection.CACertificates += fromFile

	source.check()
	source.warnOfRisks()
	if populator := block.Get(keyPopulator); !populator.IsPresent() && (hasGroupKeys || compatibility == UAA) {
		populator.Warn("is not set, so directory groups give no scopes (UAA would take them as scopes); set it to as-scopes, map-to-scopes or 'null'")
	}
	warnOfIgnored(block, ignoredDirectoryKeys)
	return d
}
