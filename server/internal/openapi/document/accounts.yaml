# Invitations, and accounts at outside services.
x-anchors:
  - &zone {$ref: "#/components/parameters/ZoneId"}
  - &subdomain {$ref: "#/components/parameters/ZoneSubdomain"}
  - &text {type: string}
  - &id {$ref: "#/components/parameters/Id"}
  - &errors
    "401": {$ref: "#/components/responses/Unauthorized"}
    "403": {$ref: "#/components/responses/Forbidden"}
    default: {$ref: "#/components/responses/Failure"}
  - &bad {$ref: "#/components/responses/BadRequest"}
  - &missing {$ref: "#/components/responses/NotFound"}
  - &texts {type: array, items: *text}
  - &optional {type: string, nullable: true}
  - &error {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  - &type {name: type, in: path, required: true, description: The outside service., schema: {type: string, pattern: "^[a-z0-9][a-z0-9_-]{0,63}$"}}
  - &redirect {name: redirect_uri, in: query, description: Where the person lands. It must be registered for the client., schema: *text}
  - &readConfig [{oauth: [external.config.read]}, {oauth: [uaa.admin]}]
  - &writeConfig [{oauth: [external.config.write]}, {oauth: [uaa.admin]}]
  - &serviceContent {application/json: {schema: &serviceSchema {$ref: "#/components/schemas/OutsideService"}}}
  - &service {description: The service., content: *serviceContent}
  - &invitations {type: array, items: {$ref: "#/components/schemas/Invitation"}}

paths:
  /invite_users:
    parameters: [*zone, *subdomain]
    post:
      operationId: inviteUsers
      summary: Invite people by email
      tags: [Accounts]
      security: [{oauth: [scim.invite]}, {oauth: [uaa.admin]}]
      parameters: [{name: client_id, in: query, schema: *text}, *redirect]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [emails], properties: {emails: *texts}}}}}
      responses:
        <<: *errors
        "400": *bad
        "200":
          description: How each invitation went.
          content:
            application/json:
              schema: {type: object, required: [new_invites, failed_invites], properties: {new_invites: *invitations, failed_invites: *invitations}}
  /Users/{id}/verify-link:
    parameters: [*id, *zone, *subdomain]
    get:
      operationId: makeVerifyLink
      summary: Make a link that confirms a user's email
      tags: [Accounts]
      security: [{oauth: [scim.create]}, {oauth: [scim.write]}, {oauth: [uaa.admin]}]
      parameters: [*redirect]
      responses:
        <<: *errors
        "200": {description: The link., content: {application/json: {schema: {type: object, required: [verify_link], properties: {verify_link: *text}}}}}
        "400": *bad
        "404": *missing
        "405": {description: The user is verified already., content: *error}
  /external:
    parameters: [*zone, *subdomain]
    get:
      operationId: listOutsideServices
      summary: List the outside services
      tags: [Connected accounts]
      security: *readConfig
      responses: {<<: *errors, "200": {description: The services., content: {application/json: {schema: {type: array, items: *serviceSchema}}}}}
  /external/{type}/config:
    parameters: [*type, *zone, *subdomain]
    get:
      operationId: getOutsideService
      summary: Read an outside service
      tags: [Connected accounts]
      security: *readConfig
      responses: {<<: *errors, "200": *service, "404": *missing}
    put:
      operationId: putOutsideService
      summary: Add or replace an outside service
      tags: [Connected accounts]
      security: *writeConfig
      requestBody: {required: true, content: *serviceContent}
      responses: {<<: *errors, "200": *service, "400": *bad}
    delete:
      operationId: deleteOutsideService
      summary: Remove an outside service with all its connections
      tags: [Connected accounts]
      security: *writeConfig
      responses: {<<: *errors, "204": {description: Removed.}, "404": *missing}
  /Users/{id}/external:
    parameters: [*id, *zone, *subdomain]
    get:
      operationId: listConnections
      summary: List a user's connected accounts
      tags: [Connected accounts]
      security: [{oauth: [external.list]}, {oauth: [uaa.admin]}]
      responses:
        <<: *errors
        "404": *missing
        "200":
          description: The connections.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  properties: {type: *text, name: *text, connected_at: {type: string, format: date-time}, scopes: *texts, reconnect_required: {type: boolean}}
  /Users/{id}/external/{type}:
    description: A user's token reaches only that user's accounts, unless it has uaa.admin.
    parameters: [*id, *type, *zone, *subdomain]
    post:
      operationId: beginConnection
      summary: Start connecting an account
      tags: [Connected accounts]
      security: [{oauth: [external.link]}, {oauth: [uaa.admin]}]
      parameters: [*redirect]
      responses:
        <<: *errors
        "400": *bad
        "404": *missing
        "200":
          description: Where to send the browser.
          content: {application/json: {schema: {type: object, required: [authorization_url], properties: {authorization_url: *text}}}}
    get:
      operationId: getConnectionToken
      summary: Fetch a live access token for the service
      tags: [Connected accounts]
      security: [{oauth: [external.token]}, {oauth: [uaa.admin]}]
      responses:
        <<: *errors
        "404": *missing
        "409": {description: The person has to connect again., content: *error}
        "502": {description: The service failed and the old token has expired., content: *error}
        "200":
          description: The token.
          content:
            application/json:
              schema:
                type: object
                required: [access_token, token_type, scope]
                properties: {access_token: *text, token_type: *text, expires_in: {type: integer}, scope: *text}
    delete:
      operationId: deleteConnection
      summary: Forget the service's tokens, and revoke them if it has a revocation_url
      tags: [Connected accounts]
      security: [{oauth: [external.unlink]}, {oauth: [uaa.admin]}]
      responses: {<<: *errors, "204": {description: Forgotten.}, "404": *missing}

components:
  schemas:
    Invitation:
      type: object
      required: [email, userId, origin, success, errorCode, errorMessage, inviteLink]
      properties: {email: *text, userId: *optional, origin: *optional, success: {type: boolean}, errorCode: *optional, errorMessage: *optional, inviteLink: *optional}
    OutsideService:
      type: object
      description: The two URLs and client_id are required, unless a plug-in serves the type.
      properties:
        type: {type: string, readOnly: true}
        name: *text
        authorization_url: *text
        token_url: *text
        revocation_url: *text
        client_id: *text
        client_secret: {type: string, writeOnly: true, description: "Left out, the stored one stays, unless a URL changes."}
        secret_in_body: {type: boolean}
        scopes: *texts
        redirect_uri: {type: string, readOnly: true, description: What to register at the service.}
