# What several areas share.
components:
  securitySchemes:
    oauth:
      type: oauth2
      description: An access token of this zone. The URLs are relative to the server.
      flows:
        clientCredentials:
          tokenUrl: oauth/token
          scopes: &scopes
            uaa.admin: Stands in for any scope, wherever an operation lists it
            uaa.resource: Check any access token
            uaa.user: Ask for a code without a browser
            uaa.account_status.write: Unlock users and require new passwords
            openid: Read one's own profile
            password.write: Change one's own password; as a client's authority, anyone's
            scim.me: Read one's own user through SCIM 2.0
            scim.read: Read users, groups and mappings
            scim.write: Change users, groups and mappings
            scim.create: Create and verify local users
            scim.invite: Invite users
            scim.userids: Turn user names into IDs and back
            groups.update: Create and change groups
            clients.read: Read clients
            clients.write: Register clients, within the caller's own powers
            clients.secret: Change one's own client secret
            clients.trust: Change one's own client keys
            clients.admin: Manage all clients
            tokens.list: List stored tokens
            tokens.revoke: Revoke anyone's tokens
            idps.read: Read identity providers and look people up in them
            idps.write: Change and try identity providers
            zones.read: Read zones
            zones.write: Change zones
            audit.read: Read the audit trail
            external.config.read: Read the outside services
            external.config.write: Change the outside services
            external.list: List connected accounts
            external.link: Start connecting an account
            external.token: Fetch a connected account's token
            external.unlink: Disconnect an account
        authorizationCode: {authorizationUrl: oauth/authorize, tokenUrl: oauth/token, scopes: *scopes}
        password: {tokenUrl: oauth/token, scopes: *scopes}
    client:
      type: http
      scheme: basic
      description: A client's ID and secret, URL-encoded or raw. The form may carry them, or a client_assertion, instead.

  parameters:
    ZoneId:
      name: X-Identity-Zone-Id
      in: header
      description: The zone to act in, for a token of the default zone with uaa.admin or a scope zones.<id>.*. Empty counts as absent.
      schema: {type: string}
    ZoneSubdomain:
      name: X-Identity-Zone-Subdomain
      in: header
      description: Like X-Identity-Zone-Id, which wins over it.
      schema: {type: string}
    Id: {name: id, in: path, required: true, schema: {type: string}}
    IfMatch:
      name: If-Match
      in: header
      required: true
      description: The resource's version, quoted or bare, or *.
      schema: {type: string}
    OptionalIfMatch: {name: If-Match, in: header, description: "The resource's version, or *.", schema: {type: string}}
    IfNoneMatch: {name: If-None-Match, in: header, schema: {type: string}}
    Filter: {name: filter, in: query, description: 'A SCIM filter, such as userName eq "kim".', schema: {type: string}}
    SortBy: {name: sortBy, in: query, schema: {type: string}}
    SortOrder: {name: sortOrder, in: query, schema: {type: string, enum: [ascending, descending]}}
    StartIndex: {name: startIndex, in: query, schema: {type: integer, default: 1}}
    Count: {name: count, in: query, description: More than 500 counts as 500., schema: {type: integer, default: 100}}
    Attributes:
      name: attributes
      in: query
      description: The only attributes to send, with commas between them. Outside /scim/v2 each item is then flat, keyed exactly as asked.
      schema: {type: string}

  responses:
    BadRequest:
      description: The request is malformed or breaks a rule. Nothing was changed.
      content: &error {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Unauthorized: {description: The token or the credentials are missing or not valid., content: *error}
    Forbidden: {description: The caller lacks the scope or may not act in that zone., content: *error}
    NotFound: {description: The zone has no such resource., content: *error}
    Conflict: {description: "The name is taken, or the version is stale.", content: *error}
    Failure:
      description: 404 for an unknown zone, 413 for too large a body, 429 after too many failed attempts, 503 during an outage. The last two have Retry-After.
      content: *error
    Confirmation:
      description: Done.
      content:
        application/json:
          schema: {type: object, required: [status, message], properties: {status: {type: string, enum: [ok]}, message: {type: string}}}

  schemas:
    Error:
      type: object
      required: [error, error_description]
      properties:
        error: {type: string}
        error_description: {type: string}
        message: {type: string, description: "The description again, on UAA's routes for users and groups."}
        scope: {type: string, description: "With invalid_scope, the scopes that are allowed."}
