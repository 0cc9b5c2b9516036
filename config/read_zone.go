package config

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/postern-auth/postern/config/internal/keys"
	"github.com/postern-auth/postern/identity"
)

const (
	ldapOrigin = "ldap"
	originForm = "an origin is 1 to 255 letters, digits, dots, dashes and underscores"
)

var originName = regexp.MustCompile(`^\w[\w.-]{0,254}$`)

// UAA's default groups, for the default zone and for any other.
const (
	defaultZoneGroups = `openid scim.me cloud_controller.read cloud_controller.write
		cloud_controller_service_permissions.read password.write scim.userids uaa.user approvals.me oauth.approvals
		profile roles user_attributes uaa.offline_token`
	newZoneGroups = `openid password.write uaa.user approvals.me profile roles user_attributes uaa.offline_token`
)

func defaultGroups(names string, compatibility Compatibility) []string {
	groups := strings.Fields(names)
	if compatibility == UAA {
		return groups
	}
	groups = slices.DeleteFunc(groups, func(name string) bool { return strings.HasPrefix(name, "cloud_controller") })
	return append(groups, "email", "phone", "offline_access")
}

func builtInZone(compatibility Compatibility) identity.ZoneSettings {
	return identity.ZoneSettings{
		DefaultGroups:  defaultGroups(newZoneGroups, compatibility),
		PasswordPrompt: "Password",
		LogoutRedirect: "/login",
		Tokens:         identity.TokenPolicy{AccessLifetime: 12 * time.Hour, RefreshLifetime: 30 * 24 * time.Hour},
		Lockout:        identity.LockoutPolicy{AfterFailures: 5, Window: 20 * time.Minute, Period: 5 * time.Minute},
		Passwords:      identity.PasswordPolicy{MaxLength: 255},
	}
}

func (f file) readZones(c *Config) {
	global := builtInZone(c.Compatibility)
	f.readPolicies(&global, "policy.global")
	global.Tokens.RestrictRefresh = f.Get("jwt.token.refresh.restrict_grant").Bool(false)
	global.Tokens.ExcludedClaims = words(f.Get("jwt.token.claims.exclude"))
	c.ZoneDefaults, c.Zone = global, global

	f.readPolicies(&c.Zone, "policy")
	f.readDefaultZone(&c.Zone)
	if c.Zone.DefaultGroups = words(f.Get("oauth.user.authorities")); c.Zone.DefaultGroups == nil {
		c.Zone.DefaultGroups = defaultGroups(defaultZoneGroups, c.Compatibility)
	}
	c.Login = Login{
		IdleTimeout:          lifetime(f.Get("servlet.idle-timeout"), 30*time.Minute),
		SessionLifetime:      f.Get("login.sessionLifetime").Timeout(12 * time.Hour),
		AllowUnverifiedUsers: f.Get("allowUnverifiedUsers", "login.allowUnverifiedUsers").Bool(true),
	}
	c.Tokens = Tokens{
		RotationGrace:    f.Get("jwt.token.refresh.rotationGrace").Duration(10 * time.Second),
		AllowQueryString: f.Get("jwt.token.queryString.enabled").Bool(true),
	}
}

// readPolicies reads the settings that exist under both policy and policy.global.
func (f file) readPolicies(z *identity.ZoneSettings, level string) {
	tokens := f.Section("jwt.token." + level)
	z.Tokens.AccessLifetime = lifetime(tokens.Get("accessTokenValiditySeconds"), z.Tokens.AccessLifetime)
	z.Tokens.RefreshLifetime = lifetime(tokens.Get("refreshTokenValiditySeconds"), z.Tokens.RefreshLifetime)

	lockout := f.Section("authentication." + level)
	readCount(lockout.Get("lockoutAfterFailures"), &z.Lockout.AfterFailures)
	z.Lockout.Window = lockout.Get("countFailuresWithinSeconds").Seconds(z.Lockout.Window)
	z.Lockout.Period = lockout.Get("lockoutPeriodSeconds").Seconds(z.Lockout.Period)

	readPasswordPolicy(f.Section("password."+level), &z.Passwords)
}

func readPasswordPolicy(s *keys.Section, p *identity.PasswordPolicy) {
	readCount(s.Get("minLength"), &p.MinLength)
	readCount(s.Get("maxLength"), &p.MaxLength)
	readCount(s.Get("requireUpperCaseCharacter"), &p.UpperCase)
	readCount(s.Get("requireLowerCaseCharacter"), &p.LowerCase)
	readCount(s.Get("requireDigit"), &p.Digits)
	readCount(s.Get("requireSpecialCharacter"), &p.Special)
	readCount(s.Get("expirePasswordInMonths"), &p.ExpireInMonths)
	if needed := max(p.MinLength, p.UpperCase+p.LowerCase+p.Digits+p.Special); p.MaxLength > 0 && needed > p.MaxLength {
		s.Fail("no password can meet this policy: it needs %d characters and allows %d", needed, p.MaxLength)
	}
}

// readCount keeps the inherited number for -1, as UAA does.
func readCount(v keys.Value, count *int) {
	if n := v.Int(-1, -1, math.MaxInt32); n >= 0 {
		*count = n
	}
}

func lifetime(v keys.Value, fallback time.Duration) time.Duration {
	d := v.Seconds(fallback)
	if d == 0 {
		v.Fail("must be more than 0")
	}
	return cmp.Or(d, fallback)
}

func (f file) readDefaultZone(z *identity.ZoneSettings) {
	z.Tokens.Revocable = f.Get("jwt.token.revocable").Bool(false)
	z.Tokens.RefreshAsJWT = keys.OneOf(f.Get("jwt.token.refresh.format"), "opaque", "opaque", "jwt") == "jwt"
	z.Tokens.RotateRefresh = f.Get("jwt.token.refresh.rotate").Bool(false)
	z.Tokens.UniqueRefresh = f.Get("jwt.token.refresh.unique").Bool(false)

	z.AllowedGroups = unique(f.Get("login.allowedGroups").List())
	z.DefaultOrigin = readOrigin(f.Get("login.defaultIdentityProvider"))
	z.LoginMethod = readOrigin(f.Get("login.method"))
	z.DisableLocalLogin = f.Get("disableInternalAuth").Bool(false)
	z.DisableLocalUserManagement = f.Get("disableInternalUserManagement").Bool(false)
	z.DisableSelfService = !f.Get("login.selfServiceLinksEnabled").Bool(true)
	z.UsernamePrompt = f.Get("login.prompt.username.text").Or(z.UsernamePrompt)
	z.PasswordPrompt = f.Get("login.prompt.password.text").Or(z.PasswordPrompt)

	redirect := f.Get("logout.redirect.url")
	if z.LogoutRedirect = redirect.Or(z.LogoutRedirect); !strings.HasPrefix(z.LogoutRedirect, "/") {
		webURL(redirect)
	}
	z.LogoutAllowlist = f.Get("logout.redirect.parameter.whitelist").List()
}

func readOrigin(v keys.Value) string {
	origin := v.Trimmed()
	if origin != "" && !originName.MatchString(origin) {
		v.Fail(originForm)
	}
	return origin
}
