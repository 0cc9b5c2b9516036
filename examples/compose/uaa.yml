# The configuration that docker-compose.yml gives Postern. The people and groups
# are in ldap/seed.ldif.

issuer:
  uri: ${POSTERN_URL:http://localhost:8080}

database:
  url: ${DATABASE_URL:postgres://postgres:5432/postern?sslmode=disable}
  username: postern
  password: ${DATABASE_PASSWORD}

ldap:
  profile:
    file: ldap/ldap-search-and-bind.xml
  base:
    # Plain text suits only this private network. Elsewhere use ldaps://.
    url: ${LDAP_URL:ldap://ldap:1389}
    userDn: cn=postern,dc=example,dc=com
    password: ${LDAP_PASSWORD}
    searchBase: ou=people,dc=example,dc=com
    searchFilter: 'uid={0}'
  groups:
    file: ldap/ldap-groups-map-to-scopes.xml
    searchBase: ou=groups,dc=example,dc=com
    groupSearchFilter: 'member={0}'

scim:
  # For the admin console, at /admin.
  users:
    - admin|${ADMIN_SECRET}|admin@example.com|Local|Admin|uaa.admin
  # The scopes that the members of each directory group get.
  external_groups:
    ldap:
      cn=staff,ou=groups,dc=example,dc=com: [wiki.read]
      cn=editors,ou=groups,dc=example,dc=com: [wiki.write]

oauth:
  clients:
    # For the management API.
    admin:
      secret: ${ADMIN_SECRET}
      authorized-grant-types: client_credentials
      authorities: uaa.admin
    app:
      name: Example app
      secret: ${APP_SECRET}
      authorized-grant-types: [password, authorization_code, refresh_token]
      # On loopback, any port matches.
      redirect-uri: http://127.0.0.1/callback
      scope: [openid, profile, email, roles, wiki.read, wiki.write]
