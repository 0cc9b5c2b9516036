package config

import (
	"regexp"
	"strings"
	"testing"
	"time"
)

const (
	minimalDirectory = "ldap.base.url: ldaps://a.test\n"

	// fullDirectory sets every key to something other than its default.
	fullDirectory = `
ldap:
  override: false
  profiles.file: ldap/ldap-search-and-compare.xml
  style: SunONE
  providerDescription: Head office
  checkOnStartup: off
  recheckInterval: 90s
  addShadowUserOnLogin: false
  recreateDeletedUsers: false
  linkByEmail: true
  emailDomain: ['*.test']
  connectTimeout: 1s
  readTimeout: 2s
  pool: {maxSize: 3, idleTimeout: 4h}
  searchSizeLimit: 5
  ssl: {tls: external, skipverification: true, caFile: ca.pem, clientCertificate: "${CERT}", clientKey: "${KEY}"}
  base:
    url: LDAP://a.test/ou=Site Teams,dc=t, ldap://[::1]:10389
    userDn: cn=search
    password: ' ${DOLLAR}{x} '
    referral: ignore
    referralHosts: b.test:389
    searchBase: ou=people
    searchFilter: |
      (&
        (objectClass=person)
        (uid={login}))
    searchSubtree: false
    userDnPattern: cn={0};a | uid={0}
    userDnPatternDelimiter: '|'
    usernameAttribute: dn
    idAttribute: none
    userSelectAttribute: ou
    passwordAttributeName: pw
    localPasswordCompare: false
    passwordEncoder: SHA256
    mailAttributeName: MAIL
    mailSubstitute: '{0}@a.test'
    mailSubstituteOverridesLdap: true
  groups:
    {file: map-to-scopes, searchBase: ou=groups, groupSearchFilter: 'memberUid={1}', searchSubtree: false, maxSearchDepth: 0,
     groupRoleAttribute: ou, roleTransformation: '^app-(.*)', autoAdd: false, allowAdminScopes: true,
     ignorePartialResultException: false, required: true}
  externalGroupsWhitelist: cn=ops,dc=t
  storeCustomAttributes: false
  attributeMappings:
    given_name: gn
    family_name: surname
    phone_number: mobile
    email_verified: checked
    user.attribute.cost.center: cc
    user.attribute.site.attribute: dn
    user:
      attribute:
        site.pattern: ou=(\w+)
        boss: {attribute: manager}
  userAttributes: {searchBase: ou=hr, searchFilter: 'owner={dn}', all: true, prefix: ldap., mode: multiple, separator: ', ', keepEmpty: true}
`
)

func fullWorld() world {
	ca, _ := newPair()
	certificate, key := newPair()
	return world{"/etc/postern/ca.pem": ca, "CERT": certificate, "KEY": key, "DOLLAR": "$"}
}

func TestEveryDirectoryKey(t *testing.T) {
	w := fullWorld()
	c := w.load(t, fullDirectory)
	wantProblems(t, c.Warnings, "skipverification: anyone on the network path")
	equal(t, c.Directories, []Directory{{
		Origin: "ldap", KeyPrefix: "ldap", Description: "Head office", Method: SearchAndCompare, Style: StyleSunONE,
		CheckOnStartup: CheckOff, RecheckInterval: 90 * time.Second, LinkByEmail: true, EmailDomains: []string{"*.test"},
		Connection: Connection{
			URLs: []string{"ldap://a.test/ou=Site Teams,dc=t", "ldap://[::1]:10389"}, BindDN: "cn=search", BindPassword: " ${x} ",
			StartTLS: true, SASLExternal: true, ClientCertificate: w["CERT"], ClientKey: Secret(w["KEY"]),
			SkipVerification: true, CACertificates: w["/etc/postern/ca.pem"],
			ConnectTimeout: time.Second, ReadTimeout: 2 * time.Second, PoolSize: 3, PoolIdleTimeout: 4 * time.Hour,
			SearchSizeLimit: 5, ReferralHosts: []string{"b.test:389"},
		},
		Users: UserSearch{
			Base: "ou=people", Filter: "(&(objectClass=person)(uid={login}))", DNPatterns: []string{"cn={0};a", "uid={0}"}, DNPatternDelimiter: "|",
			UsernameAttribute: "dn", IDAttribute: "none", SelectAttribute: "ou", PasswordAttribute: "pw", PasswordEncoder: EncoderSHA256,
		},
		Groups: GroupSearch{
			Populator: MappedGroups, Base: "ou=groups", Filter: "(memberUid={1})", RoleAttribute: "ou",
			RoleTransformation: regexp.MustCompile("^app-(.*)"), Whitelist: []string{"cn=ops,dc=t"}, AllowAdminScopes: true, Required: true,
		},
		Profile: Profile{
			MailAttribute: "MAIL", MailSubstitute: "{0}@a.test", MailSubstituteOverrides: true,
			GivenNameAttribute: "gn", FamilyNameAttribute: "surname", PhoneAttribute: "mobile", EmailVerifiedAttribute: "checked",
			Custom:     []AttributeMapping{{"boss", "manager", nil}, {"cost.center", "cc", nil}, {"site", "dn", regexp.MustCompile(`ou=(\w+)`)}},
			SearchBase: "ou=hr", SearchFilter: "(owner={dn})", All: true, Prefix: "ldap.", Mode: ModeMultiple, Separator: ", ", KeepEmpty: true,
		},
	}})
}

func TestDirectoryDefaults(t *testing.T) {
	c := load(t, minimalDirectory)
	d := c.Directories[0]
	wantProblems(t, c.Warnings)
	equal(t, d.Method, SearchAndBind)
	equal(t, d.Override, true)
	equal(t, d.Users.Filter+d.Users.Base+d.Connection.BindDN, "({user_login_attribute}={0})")
	want := GroupSearch{
		Populator: NoGroups, Filter: "(member={0})", Subtree: true, MaxDepth: 10, RoleAttribute: "cn",
		Whitelist: []string{"*"}, AutoAdd: true, IgnorePartialResults: true,
	}
	equal(t, d.Groups, want)

	d = load(t, minimalDirectory+"spring_profiles: ldap").Directories[0]
	want.AllowAdminScopes = true
	equal(t, d.Groups, want)
	equal(t, d.Users.Filter, "(cn={0})")

	equal(t, load(t, minimalDirectory+"ldap.base.userDnPattern: '{0}'").Directories[0].Method, SimpleBind)
	equal(t, load(t, minimalDirectory+"ldap.base.searchFilter: uid={1}").Directories[0].Users.Filter, "(uid={1})")
}

func TestWhichDirectoriesAreActive(t *testing.T) {
	const more = "directories: [{origin: a, base.url: 'ldaps://a'}, {origin: b, base.url: 'ldaps://b'}]\n"
	for profiles, want := range map[string]string{
		"":                                   "ldap=ldap a=directories[0] b=directories[1]",
		"spring_profiles: postgresql, LDAP":  "ldap=ldap a=directories[0] b=directories[1]",
		"spring_profiles: [hsqldb, no-ldap]": "a=directories[0] b=directories[1]",
	} {
		var got []string
		for _, d := range load(t, more+minimalDirectory+profiles).Directories {
			got = append(got, d.Origin+"="+d.KeyPrefix)
		}
		equal(t, strings.Join(got, " "), want)
	}
}

func TestDirectoryWarnings(t *testing.T) {
	const uaa = minimalDirectory + "spring_profiles: ldap\n"
	for text, want := range map[string][]string{
		"spring_profiles: hsqldb\nldap: {style: bad, typo: 1}": {"uaa.yml:2: ldap: ignored: spring_profiles lacks ldap"},

		uaa:                                 {"ldap.groups.file: is not set"},
		uaa + "ldap.groups.file: null":      nil,
		uaa + "ldap.groups.file: as-scopes": {"ldap.groups.allowAdminScopes: defaults to true"},
		uaa + "ldap.groups: {file: as-scopes, allowAdminScopes: true}": nil,
		minimalDirectory + "ldap.groups.searchBase: ou=groups":         {"ldap.groups.file: is not set"},
		"ldap.base.url: ldap://a.test":                                 {"unencrypted"},
		"ldap.base.url: ldap://127.0.0.1":                              nil,
	} {
		wantProblems(t, load(t, text).Warnings, want...)
	}
}

func TestBadDirectories(t *testing.T) {
	w := fullWorld()
	for text, want := range map[string]string{
		"profile.file: ldap/mine.xml":                   "uaa.yml:2: ldap.profile.file: expected ldap/ldap-simple-bind.xml",
		"profile.file: simple-bind":                     "userDnPattern: is required for simple bind",
		"base.userDnPattern: cn={0};cn=admin":           "each pattern must hold {0}",
		"base.userDnPattern: {0}":                       "an item inside { } has no value",
		"base.searchFilter: objectClass=person":         "must hold {0}",
		"base.searchFilter: (uid={0}":                   "expected one LDAP filter",
		"base.searchFilter: (uid={0})(cn={0})":          "expected one LDAP filter",
		"base.searchFilter: (!(uid={0})(cn={0}))":       "expected one LDAP filter",
		`base.searchFilter: uid=CORP\{0}`:               "expected one LDAP filter",
		"base.searchFilter: uid={user}":                 "{user} is not one of the placeholders",
		"base.userDn: cn=search":                        "ldap.base.password: is required with ldap.base.userDn",
		"base.password: secret":                         "ldap.base.userDn: is required",
		"base.mailAttributeName: mail)(x":               "the name of one attribute",
		"base.mailSubstitute: all@a.test":               "must hold {0}",
		"base.referralHosts: [b.test]":                  "expected host:port",
		"base.passwordEncoder: com.example.Mine":        "expected one of dynamic",
		"ssl.tls: external":                             "clientCertificate: is required",
		"ssl.clientCertificate: ${CERT}":                "clientKey: is required",
		"ssl.caFile: none.pem":                          "cannot read /etc/postern/none.pem",
		"connectTimeout: 5000":                          "with its unit",
		"pool.maxSize: 0":                               "from 1 to",
		"groups: {file: 'null', roleTransformation: (}": "regular expression",
		"attributeMappings.user.attribute.a.pattern: x": "a.attribute: is required",

		"groups: {file: as-scopes, groupSearchFilter: cn=ops}":                         "the same entries for everyone",
		"ssl: {clientCertificate: '${file:ca.pem}', clientKey: '${KEY}'}":              "for another key",
		"profile.file: search-and-compare\nldap.base.localPasswordCompare: false":      "passwordEncoder: must be plain",
		"style: ad\ndirectories: [{origin: LDAP, base.url: 'ldaps://b'}]":              "directories[0].origin: another directory has this origin",
		"style: ad\ndirectories: [{origin: UAA, base.url: 'ldaps://b'}]":               "that of local users",
		"style: ad\ndirectories: [{base.url: 'ldaps://b'}]":                            "needs an origin",
		"style: ad\ndirectories: [{origin: b, base.url: 'ldaps://b https://c'}]":       "directories[0].base.url: expected URLs",
		"style: ad\ndirectories: [{origin: b, base.url: 'ldaps://b/dc=t??sub?(a=b)'}]": "no credentials, filter or fragment",
	} {
		w.refuse(t, minimalDirectory+"ldap."+text, want)
	}
}

func TestKeyName(t *testing.T) {
	equal(t, Directory{KeyPrefix: "directories[1]"}.KeyName("base.searchFilter"), "directories[1].base.searchFilter")
	for key, want := range map[string]string{"base.searchFilter": "userSearchFilter", "pool.maxSize": "poolMaxSize", "ssl.caFile": "caCertificates"} {
		equal(t, Directory{}.KeyName(key), want)
	}
}
