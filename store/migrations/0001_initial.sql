-- Times are Unix milliseconds, with 0 for never. A *_key column holds the
-- folded form by which a name is compared, and a sealed_* column is encrypted.
-- Tables that every login writes have no foreign keys, because each would lock
-- the one row of its zone or client.

CREATE TABLE zones (
    id          TEXT COLLATE "C" PRIMARY KEY,
    subdomain   TEXT COLLATE "C" NOT NULL UNIQUE,
    name        TEXT NOT NULL,
    description TEXT NOT NULL,
    active      BOOLEAN NOT NULL,
    settings    TEXT NOT NULL,
    version     INTEGER NOT NULL,
    created     BIGINT NOT NULL,
    modified    BIGINT NOT NULL
);
-- A zone's ID is part of group names such as zones.<id>.admin, which ignore case.
CREATE UNIQUE INDEX zones_by_folded_id ON zones (lower(id));

-- The domains and issuers of zones, in lower case. Each belongs to one zone.
CREATE TABLE zone_names (
    zone_id TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    kind    TEXT COLLATE "C" NOT NULL,
    name    TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (kind, name)
);
CREATE INDEX zone_names_by_zone ON zone_names (zone_id);

-- The database's own random values: the salt of its encryption keys, and the
-- key from which the keys of digests are derived.
CREATE TABLE secrets (
    zone_id      TEXT COLLATE "C" PRIMARY KEY,
    salt         TEXT NOT NULL,
    sealed_value TEXT NOT NULL
);

-- A zone's first key of its own says, in shares_until, how long the default zone's keys stay valid there.
CREATE TABLE signing_keys (
    zone_id      TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id           TEXT COLLATE "C" NOT NULL,
    algorithm    TEXT NOT NULL,
    sealed_key   TEXT NOT NULL,
    certificate  TEXT NOT NULL,
    signs_from   BIGINT NOT NULL,
    expires      BIGINT NOT NULL,
    shares_until BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);

CREATE TABLE providers (
    zone_id       TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id            TEXT COLLATE "C" NOT NULL,
    origin        TEXT COLLATE "C" NOT NULL,
    type          TEXT NOT NULL,
    name          TEXT NOT NULL,
    active        BOOLEAN NOT NULL,
    position      INTEGER NOT NULL,
    from_file     BOOLEAN NOT NULL,
    sealed_config TEXT NOT NULL,
    version       INTEGER NOT NULL,
    created       BIGINT NOT NULL,
    modified      BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id),
    UNIQUE (zone_id, origin)
);

CREATE TABLE users (
    zone_id                  TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id                       TEXT COLLATE "C" NOT NULL,
    origin                   TEXT COLLATE "C" NOT NULL,
    name                     TEXT NOT NULL,
    name_key                 TEXT COLLATE "C" NOT NULL,
    email                    TEXT NOT NULL,
    email_key                TEXT COLLATE "C" NOT NULL,
    given_name               TEXT NOT NULL,
    family_name              TEXT NOT NULL,
    phone                    TEXT NOT NULL,
    external_id              TEXT NOT NULL,
    active                   BOOLEAN NOT NULL,
    verified                 BOOLEAN NOT NULL,
    may_skip_verification    BOOLEAN NOT NULL,
    login_method             TEXT NOT NULL,
    profile                  TEXT NOT NULL,
    account_origin           TEXT COLLATE "C" NOT NULL,
    account_id               TEXT COLLATE "C",
    account_name             TEXT NOT NULL,
    account_external_id      TEXT NOT NULL,
    roles                    TEXT NOT NULL,
    attributes               TEXT NOT NULL,
    claims                   TEXT NOT NULL,
    password_hash            TEXT NOT NULL,
    password_changed         BIGINT NOT NULL,
    password_change_required BOOLEAN NOT NULL,
    stamp                    TEXT NOT NULL,
    last_login               BIGINT NOT NULL,
    previous_login           BIGINT NOT NULL,
    rechecked                BIGINT NOT NULL,
    version                  INTEGER NOT NULL,
    created                  BIGINT NOT NULL,
    modified                 BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id),
    UNIQUE (zone_id, name_key, origin),
    UNIQUE (zone_id, account_id, account_origin, origin)
);
CREATE INDEX users_by_email ON users (zone_id, email_key);
CREATE INDEX users_by_created ON users (zone_id, created, id);
-- Each of the next two answers from the index alone: the count of a zone's
-- users, and a search for part of a name or email.
CREATE INDEX users_by_zone ON users (zone_id);
CREATE INDEX users_by_name ON users (zone_id, name_key, id, email_key);
-- A whole value can outgrow an index entry.
CREATE INDEX users_by_external_id ON users (zone_id, substr(external_id, 1, 200));

-- Each value of a user's profile, emails and phones included, for filters to search.
CREATE TABLE user_details (
    zone_id    TEXT COLLATE "C" NOT NULL,
    user_id    TEXT COLLATE "C" NOT NULL,
    attribute  TEXT COLLATE "C" NOT NULL,
    position   INTEGER NOT NULL,
    value_key  TEXT COLLATE "C" NOT NULL,
    type_key   TEXT COLLATE "C" NOT NULL,
    is_primary BOOLEAN NOT NULL,
    PRIMARY KEY (zone_id, user_id, attribute, position),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX user_details_by_value ON user_details (zone_id, attribute, substr(value_key, 1, 200));

-- The names and emails of local users, which are unique together.
CREATE TABLE local_logins (
    zone_id   TEXT COLLATE "C" NOT NULL,
    login_key TEXT COLLATE "C" NOT NULL,
    user_id   TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (zone_id, login_key),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX local_logins_by_user ON local_logins (zone_id, user_id);

-- Shadow users that an admin deleted, for directories that must not recreate them.
CREATE TABLE deleted_accounts (
    zone_id    TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    origin     TEXT COLLATE "C" NOT NULL,
    account_id TEXT COLLATE "C" NOT NULL,
    name_key   TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (zone_id, origin, account_id, name_key)
);
CREATE INDEX deleted_accounts_by_name ON deleted_accounts (zone_id, origin, name_key);

CREATE TABLE groups (
    zone_id     TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id          TEXT COLLATE "C" NOT NULL,
    name        TEXT NOT NULL,
    name_key    TEXT COLLATE "C" NOT NULL,
    description TEXT NOT NULL,
    external_id TEXT NOT NULL,
    version     INTEGER NOT NULL,
    created     BIGINT NOT NULL,
    modified    BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id),
    UNIQUE (zone_id, name_key)
);
CREATE INDEX groups_by_created ON groups (zone_id, created, id);
CREATE INDEX groups_by_external_id ON groups (zone_id, substr(external_id, 1, 200));

CREATE TABLE user_memberships (
    zone_id   TEXT COLLATE "C" NOT NULL,
    member_id TEXT COLLATE "C" NOT NULL,
    group_id  TEXT COLLATE "C" NOT NULL,
    origin    TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (zone_id, member_id, group_id, origin),
    FOREIGN KEY (zone_id, member_id) REFERENCES users (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX user_memberships_by_group ON user_memberships (zone_id, group_id, member_id);

CREATE TABLE group_memberships (
    zone_id   TEXT COLLATE "C" NOT NULL,
    member_id TEXT COLLATE "C" NOT NULL,
    group_id  TEXT COLLATE "C" NOT NULL,
    origin    TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (zone_id, member_id, group_id, origin),
    FOREIGN KEY (zone_id, member_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX group_memberships_by_group ON group_memberships (zone_id, group_id, member_id);

-- A canonical DN can outgrow an index entry, so the key is its digest.
CREATE TABLE external_group_mapping (
    zone_id        TEXT COLLATE "C" NOT NULL,
    origin         TEXT COLLATE "C" NOT NULL,
    key_digest     TEXT COLLATE "C" NOT NULL,
    group_id       TEXT COLLATE "C" NOT NULL,
    external_key   TEXT COLLATE "C" NOT NULL,
    external_group TEXT NOT NULL,
    PRIMARY KEY (zone_id, key_digest, origin, group_id),
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX external_group_mapping_by_group ON external_group_mapping (zone_id, group_id);

-- Lists are JSON arrays. token_salt is what tokens are tied to, and given_salt
-- the last value that the file or the API gave for it.
CREATE TABLE clients (
    zone_id          TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id               TEXT COLLATE "C" NOT NULL,
    name             TEXT NOT NULL,
    secret_hashes    TEXT NOT NULL,
    allow_public     BOOLEAN NOT NULL,
    jwks             TEXT NOT NULL,
    jwks_uri         TEXT NOT NULL,
    grant_types      TEXT NOT NULL,
    redirect_uris    TEXT NOT NULL,
    scopes           TEXT NOT NULL,
    authorities      TEXT NOT NULL,
    auto_approve     TEXT NOT NULL,
    allowed_origins  TEXT NOT NULL,
    required_groups  TEXT NOT NULL,
    access_lifetime  BIGINT NOT NULL,
    refresh_lifetime BIGINT NOT NULL,
    token_salt       TEXT NOT NULL,
    given_salt       TEXT NOT NULL,
    registered_by    TEXT NOT NULL,
    extra            TEXT NOT NULL,
    version          INTEGER NOT NULL,
    created          BIGINT NOT NULL,
    modified         BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);

CREATE TABLE approvals (
    zone_id   TEXT COLLATE "C" NOT NULL,
    user_id   TEXT COLLATE "C" NOT NULL,
    client_id TEXT COLLATE "C" NOT NULL,
    scope     TEXT COLLATE "C" NOT NULL,
    approved  BOOLEAN NOT NULL,
    modified  BIGINT NOT NULL,
    expires   BIGINT NOT NULL,
    PRIMARY KEY (zone_id, user_id, client_id, scope),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, client_id) REFERENCES clients (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX approvals_by_client ON approvals (zone_id, client_id);
CREATE INDEX approvals_by_expiry ON approvals (expires);

CREATE TABLE codes (
    zone_id          TEXT COLLATE "C" NOT NULL,
    digest           TEXT COLLATE "C" NOT NULL,
    grant_id         TEXT COLLATE "C" NOT NULL,
    client_id        TEXT COLLATE "C" NOT NULL,
    user_id          TEXT COLLATE "C" NOT NULL,
    details          TEXT NOT NULL,
    redirect_uri     TEXT NOT NULL,
    challenge        TEXT NOT NULL,
    challenge_method TEXT NOT NULL,
    used             BOOLEAN NOT NULL,
    expires          BIGINT NOT NULL,
    PRIMARY KEY (zone_id, digest)
);
CREATE INDEX codes_by_holder ON codes (zone_id, user_id, client_id);
CREATE INDEX codes_by_expiry ON codes (expires);

CREATE TABLE tokens (
    zone_id   TEXT COLLATE "C" NOT NULL,
    id        TEXT COLLATE "C" NOT NULL,
    grant_id  TEXT COLLATE "C" NOT NULL,
    client_id TEXT COLLATE "C" NOT NULL,
    user_id   TEXT COLLATE "C" NOT NULL,
    refresh   BOOLEAN NOT NULL,
    opaque    BOOLEAN NOT NULL,
    details   TEXT NOT NULL,
    issued    BIGINT NOT NULL,
    expires   BIGINT NOT NULL,
    rotated   BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE INDEX tokens_by_grant ON tokens (zone_id, grant_id);
CREATE INDEX tokens_by_holder ON tokens (zone_id, user_id, client_id);
CREATE INDEX tokens_by_client ON tokens (zone_id, client_id);
CREATE INDEX tokens_by_expiry ON tokens (expires);

-- The IDs of revoked grants and JWTs, and of client assertions that were used.
CREATE TABLE revocations (
    zone_id TEXT COLLATE "C" NOT NULL,
    id      TEXT COLLATE "C" NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE INDEX revocations_by_expiry ON revocations (expires);

CREATE TABLE sessions (
    zone_id    TEXT COLLATE "C" NOT NULL,
    digest     TEXT COLLATE "C" NOT NULL,
    user_id    TEXT COLLATE "C" NOT NULL,
    origin     TEXT NOT NULL,
    typed_name TEXT NOT NULL,
    auth_time  BIGINT NOT NULL,
    stamp      TEXT NOT NULL,
    expires    BIGINT NOT NULL,
    PRIMARY KEY (zone_id, digest)
);
CREATE INDEX sessions_by_expiry ON sessions (expires);

CREATE TABLE tickets (
    zone_id TEXT COLLATE "C" NOT NULL,
    purpose TEXT COLLATE "C" NOT NULL,
    digest  TEXT COLLATE "C" NOT NULL,
    holder  TEXT COLLATE "C",
    payload TEXT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, purpose, digest),
    UNIQUE (zone_id, purpose, holder)
);
CREATE INDEX tickets_by_expiry ON tickets (expires);

CREATE TABLE login_failures (
    zone_id TEXT COLLATE "C" NOT NULL,
    counter TEXT COLLATE "C" NOT NULL,
    id      TEXT COLLATE "C" NOT NULL,
    failed  BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, counter, id)
);
CREATE INDEX login_failures_by_expiry ON login_failures (expires);

-- The trail outlives what it is about, zones included.
CREATE TABLE audit_events (
    zone_id         TEXT COLLATE "C" NOT NULL,
    id              TEXT COLLATE "C" NOT NULL,
    type            TEXT COLLATE "C" NOT NULL,
    created         BIGINT NOT NULL,
    actor_zone_id   TEXT NOT NULL,
    actor_client_id TEXT NOT NULL,
    actor_user_id   TEXT NOT NULL,
    actor_user_name TEXT NOT NULL,
    address         TEXT NOT NULL,
    target_type     TEXT NOT NULL,
    target_id       TEXT COLLATE "C" NOT NULL,
    target_name     TEXT NOT NULL,
    target_key      TEXT COLLATE "C" NOT NULL,
    origin          TEXT NOT NULL,
    reason          TEXT NOT NULL,
    before_value    TEXT NOT NULL,
    after_value     TEXT NOT NULL,
    PRIMARY KEY (zone_id, created, id)
);
-- Each login writes to these, so they are kept to the usual questions: what
-- happened, to whom, and by whom. They end in a list's whole order, or SQLite
-- would walk the primary key instead to spare itself a sort.
CREATE INDEX audit_events_by_target ON audit_events (zone_id, target_id, created, id);
CREATE INDEX audit_events_by_type ON audit_events (zone_id, type, created, id);
CREATE INDEX audit_events_by_name ON audit_events (zone_id, target_key, created, id);
CREATE INDEX audit_events_by_actor ON audit_events (zone_id, (COALESCE(NULLIF(actor_user_id, ''), actor_client_id)) COLLATE "C", created, id);

-- Work that is done in the background and tried until it expires. Claiming a
-- job counts a try and moves its due time on, which keeps other instances off it.
CREATE TABLE outbox (
    zone_id        TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id             TEXT COLLATE "C" NOT NULL,
    queue          TEXT COLLATE "C" NOT NULL,
    sealed_payload TEXT NOT NULL,
    tries          INTEGER NOT NULL,
    due            BIGINT NOT NULL,
    expires        BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE INDEX outbox_by_due ON outbox (queue, due);
CREATE INDEX outbox_by_expiry ON outbox (expires);

-- How often something was asked for in a window that ends at expires.
CREATE TABLE request_counts (
    zone_id  TEXT COLLATE "C" NOT NULL,
    counter  TEXT COLLATE "C" NOT NULL,
    requests INTEGER NOT NULL,
    expires  BIGINT NOT NULL,
    PRIMARY KEY (zone_id, counter)
);
CREATE INDEX request_counts_by_expiry ON request_counts (expires);

-- The users that an invitation made and nobody has accepted.
CREATE TABLE invitations (
    zone_id TEXT COLLATE "C" NOT NULL,
    user_id TEXT COLLATE "C" NOT NULL,
    inviter TEXT NOT NULL,
    PRIMARY KEY (zone_id, user_id),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);

-- A service's id is its type.
CREATE TABLE connected_services (
    zone_id       TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id            TEXT COLLATE "C" NOT NULL,
    settings      TEXT NOT NULL,
    sealed_secret TEXT NOT NULL,
    PRIMARY KEY (zone_id, id)
);

CREATE TABLE connected_accounts (
    zone_id      TEXT COLLATE "C" NOT NULL,
    id           TEXT COLLATE "C" NOT NULL,
    user_id      TEXT COLLATE "C" NOT NULL,
    service_id   TEXT COLLATE "C" NOT NULL,
    issued_by    TEXT NOT NULL,
    sealed_token TEXT NOT NULL,
    refresh_from BIGINT NOT NULL,
    state        TEXT NOT NULL,
    state_until  BIGINT NOT NULL,
    version      INTEGER NOT NULL,
    created      BIGINT NOT NULL,
    modified     BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id),
    UNIQUE (zone_id, user_id, service_id),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, service_id) REFERENCES connected_services (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX connected_accounts_by_service ON connected_accounts (zone_id, service_id);

-- What was taken from UAA, so that a later import does not bring back what was
-- deleted here. Imported zones are listed under the default zone.
CREATE TABLE imports (
    zone_id     TEXT COLLATE "C" NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    kind        TEXT COLLATE "C" NOT NULL,
    source_id   TEXT COLLATE "C" NOT NULL,
    local_id    TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    PRIMARY KEY (zone_id, kind, source_id)
);
