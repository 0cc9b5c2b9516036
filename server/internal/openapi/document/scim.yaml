# SCIM 2.0.
x-anchors:
  - &zone {$ref: "#/components/parameters/ZoneId"}
  - &subdomain {$ref: "#/components/parameters/ZoneSubdomain"}
  - &text {type: string}
  - &id {$ref: "#/components/parameters/Id"}
  - &texts {type: array, items: *text}
  - &error {application/scim+json: {schema: {$ref: "#/components/schemas/ScimError"}}}
  - &errors
    "400": {$ref: "#/components/responses/ScimBadRequest"}
    "401": &refused {$ref: "#/components/responses/ScimRefusal"}
    "403": *refused
    default: {$ref: "#/components/responses/ScimFailure"}
  - &missing {$ref: "#/components/responses/ScimNotFound"}
  - &taken {$ref: "#/components/responses/ScimConflict"}
  - &changeErrors {<<: *errors, "404": *missing, "409": *taken, "412": {$ref: "#/components/responses/ScimStale"}}
  - &read [{oauth: [scim.read]}, {oauth: [uaa.admin]}]
  - &write [{oauth: [scim.write]}, {oauth: [uaa.admin]}]
  - &edit [{oauth: [scim.write]}, {oauth: [groups.update]}, {oauth: [uaa.admin]}]
  - &discovery
    tags: [SCIM 2.0]
    security: [{oauth: [scim.read]}, {oauth: [scim.write]}, {oauth: [scim.create]}, {oauth: [groups.update]}, {oauth: [uaa.admin]}]
  - &attributes {$ref: "#/components/parameters/Attributes"}
  - &excluded {name: excludedAttributes, in: query, schema: *text}
  - &listing
    - {$ref: "#/components/parameters/Filter"}
    - {$ref: "#/components/parameters/SortBy"}
    - {$ref: "#/components/parameters/SortOrder"}
    - {$ref: "#/components/parameters/StartIndex"}
    - {$ref: "#/components/parameters/Count"}
    - *attributes
    - *excluded
  - &reading [*attributes, *excluded, {$ref: "#/components/parameters/IfNoneMatch"}]
  - &ifMatch {$ref: "#/components/parameters/OptionalIfMatch"}
  - &changing [*attributes, *excluded, *ifMatch]
  - &envelope {schemas: *texts, totalResults: {type: integer}, startIndex: {type: integer}, itemsPerPage: {type: integer}}
  - &userContent {application/scim+json: {schema: &userSchema {$ref: "#/components/schemas/ScimUser"}}}
  - &user {description: The user., headers: {ETag: {schema: *text}}, content: *userContent}
  - &users
    description: A page of users.
    content: {application/scim+json: {schema: {type: object, properties: {<<: *envelope, Resources: {type: array, items: *userSchema}}}}}
  - &groupContent {application/scim+json: {schema: &groupSchema {$ref: "#/components/schemas/ScimGroup"}}}
  - &group {description: The group., headers: {ETag: {schema: *text}}, content: *groupContent}
  - &groups
    description: A page of groups.
    content: {application/scim+json: {schema: {type: object, properties: {<<: *envelope, Resources: {type: array, items: *groupSchema}}}}}
  - &definition {type: object, additionalProperties: true, required: [schemas, meta], properties: {schemas: *texts, meta: &meta {$ref: "#/components/schemas/ScimMeta"}}}
  - &oneDefinition {description: As in RFC 7643., content: {application/scim+json: {schema: *definition}}}
  - &definitions
    description: As in RFC 7643.
    content: {application/scim+json: {schema: {type: object, properties: {<<: *envelope, Resources: {type: array, items: *definition}}}}}
  - &search {required: true, content: {application/scim+json: {schema: {$ref: "#/components/schemas/ScimSearch"}}}}
  - &patch {required: true, content: {application/scim+json: {schema: {$ref: "#/components/schemas/ScimPatch"}}}}
  - &unchanged {description: The tag in If-None-Match is current.}

paths:
  /scim/v2/Users:
    parameters: [*zone, *subdomain]
    get: {operationId: scimListUsers, summary: List users, tags: [SCIM 2.0], security: *read, parameters: *listing, responses: {<<: *errors, "200": *users}}
    post:
      operationId: scimCreateUser
      summary: Create a user
      tags: [SCIM 2.0]
      security: [{oauth: [scim.write]}, {oauth: [scim.create]}, {oauth: [uaa.admin]}]
      parameters: [*attributes, *excluded]
      requestBody: {required: true, content: *userContent}
      responses: {<<: *errors, "201": *user, "409": *taken}
  /scim/v2/Users/.search:
    parameters: [*zone, *subdomain]
    post: {operationId: scimSearchUsers, summary: List users, tags: [SCIM 2.0], security: *read, requestBody: *search, responses: {<<: *errors, "200": *users}}
  /scim/v2/Users/{id}:
    parameters: [*id, *zone, *subdomain]
    get:
      operationId: scimGetUser
      summary: Read a user
      tags: [SCIM 2.0]
      security: *read
      parameters: *reading
      responses: {<<: *errors, "200": *user, "304": *unchanged, "404": *missing}
    put: &replaceUser
      operationId: scimReplaceUser
      summary: Replace a user
      tags: [SCIM 2.0]
      security: *write
      parameters: *changing
      requestBody: {required: true, content: *userContent}
      responses: {<<: *changeErrors, "200": *user}
    patch: {<<: *replaceUser, operationId: scimPatchUser, summary: Apply all operations or none, requestBody: *patch}
    delete: &delete
      operationId: scimDeleteUser
      summary: Delete a user
      tags: [SCIM 2.0]
      security: *write
      parameters: [*ifMatch]
      responses: {<<: *changeErrors, "204": {description: Deleted.}}
  /scim/v2/Me:
    parameters: [*zone, *subdomain]
    get:
      operationId: scimGetMe
      summary: Read the token's own user
      tags: [SCIM 2.0]
      security: [{oauth: [scim.me]}, {oauth: [scim.read]}, {oauth: [uaa.admin]}]
      parameters: *reading
      responses: {<<: *errors, "200": *user, "304": *unchanged, "404": *missing}
  /scim/v2/Groups:
    parameters: [*zone, *subdomain]
    get: {operationId: scimListGroups, summary: List groups, tags: [SCIM 2.0], security: *read, parameters: *listing, responses: {<<: *errors, "200": *groups}}
    post:
      operationId: scimCreateGroup
      summary: Create a group
      tags: [SCIM 2.0]
      security: *edit
      parameters: [*attributes, *excluded]
      requestBody: {required: true, content: *groupContent}
      responses: {<<: *errors, "201": *group, "409": *taken}
  /scim/v2/Groups/.search:
    parameters: [*zone, *subdomain]
    post: {operationId: scimSearchGroups, summary: List groups, tags: [SCIM 2.0], security: *read, requestBody: *search, responses: {<<: *errors, "200": *groups}}
  /scim/v2/Groups/{id}:
    parameters: [*id, *zone, *subdomain]
    get:
      operationId: scimGetGroup
      summary: Read a group
      tags: [SCIM 2.0]
      security: *read
      parameters: *reading
      responses: {<<: *errors, "200": *group, "304": *unchanged, "404": *missing}
    put: &replaceGroup
      operationId: scimReplaceGroup
      summary: Replace a group and all its members
      tags: [SCIM 2.0]
      security: *edit
      parameters: *changing
      requestBody: {required: true, content: *groupContent}
      responses: {<<: *changeErrors, "200": *group}
    patch:
      <<: *replaceGroup
      operationId: scimPatchGroup
      summary: Apply all operations or none
      requestBody: *patch
      responses: {<<: *changeErrors, "200": *group, "204": {description: "Applied, and no attributes were asked for."}}
    delete: {<<: *delete, operationId: scimDeleteGroup, summary: Delete a group}
  /scim/v2/ServiceProviderConfig:
    parameters: [*zone, *subdomain]
    get: {<<: *discovery, operationId: scimGetConfig, summary: Read what is supported, responses: {<<: *errors, "200": *oneDefinition}}
  /scim/v2/ResourceTypes:
    parameters: [*zone, *subdomain]
    get: {<<: *discovery, operationId: scimListResourceTypes, summary: List resource types, responses: {<<: *errors, "200": *definitions}}
  /scim/v2/ResourceTypes/{id}:
    parameters: [*id, *zone, *subdomain]
    get: {<<: *discovery, operationId: scimGetResourceType, summary: Read a resource type, responses: {<<: *errors, "200": *oneDefinition, "404": *missing}}
  /scim/v2/Schemas:
    parameters: [*zone, *subdomain]
    get: {<<: *discovery, operationId: scimListSchemas, summary: List schemas, responses: {<<: *errors, "200": *definitions}}
  /scim/v2/Schemas/{id}:
    parameters: [*id, *zone, *subdomain]
    get: {<<: *discovery, operationId: scimGetSchema, summary: Read a schema, responses: {<<: *errors, "200": *oneDefinition, "404": *missing}}

components:
  responses:
    ScimBadRequest: {description: The request cannot be applied. Nothing was changed., content: *error}
    ScimRefusal: {description: "The token is missing, is not valid or lacks the scope.", content: *error}
    ScimNotFound: {description: The zone has no such resource., content: *error}
    ScimConflict: {description: The name is taken., content: *error}
    ScimStale: {description: The tag in If-Match is stale., content: *error}
    ScimFailure: {description: "404 for an unknown zone, 413 for too large a body, 503 during an outage.", content: *error}
  schemas:
    ScimError:
      type: object
      required: [schemas, status, detail]
      properties: {schemas: *texts, status: *text, scimType: *text, detail: *text}
    ScimMeta:
      type: object
      properties: {resourceType: *text, created: &time {type: string, format: date-time}, lastModified: *time, location: *text, version: *text}
    ScimReference:
      type: object
      required: [value]
      properties: {value: *text, "$ref": *text, display: *text, type: *text}
    ScimUser:
      type: object
      description: The attributes most in use. /scim/v2/Schemas describes all, and any other is a 400.
      additionalProperties: true
      properties:
        schemas: *texts
        id: {type: string, readOnly: true}
        externalId: *text
        userName: {type: string, description: Required.}
        name: {type: object, additionalProperties: *text, properties: {givenName: *text, familyName: *text}}
        displayName: *text
        active: {type: boolean}
        password: {type: string, writeOnly: true}
        emails: &values {type: array, items: {type: object, properties: {value: *text, display: *text, type: *text, primary: {type: boolean}}}}
        phoneNumbers: *values
        groups: {type: array, readOnly: true, items: {$ref: "#/components/schemas/ScimReference"}}
        urn:postern:scim:schemas:extension:login:2.0:User: {type: object, properties: {origin: *text, loginMethod: *text}}
        meta: *meta
    ScimGroup:
      type: object
      properties:
        schemas: *texts
        id: {type: string, readOnly: true}
        externalId: *text
        displayName: {type: string, description: Required. The scope that members hold.}
        members: {type: array, items: {$ref: "#/components/schemas/ScimReference"}}
        meta: *meta
    ScimSearch:
      type: object
      properties:
        schemas: *texts
        filter: *text
        sortBy: *text
        sortOrder: {type: string, enum: [ascending, descending]}
        startIndex: {type: integer}
        count: {type: integer}
        attributes: *texts
        excludedAttributes: *texts
    ScimPatch:
      type: object
      required: [Operations]
      properties:
        schemas: *texts
        Operations:
          type: array
          items: {type: object, required: [op], properties: {op: {type: string, description: "add, replace or remove, in any case."}, path: *text, value: {}}}
