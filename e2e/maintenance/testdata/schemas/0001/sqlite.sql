CREATE TABLE schema_versions (
		id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL,
		is_applied INTEGER NOT NULL,
		tstamp TIMESTAMP DEFAULT (datetime('now'))
	);
CREATE TABLE zones (
    id          TEXT PRIMARY KEY,
    subdomain   TEXT NOT NULL UNIQUE,
    name        TEXT NOT NULL,
    description TEXT NOT NULL,
    active      BOOLEAN NOT NULL,
    settings    TEXT NOT NULL,
    version     INTEGER NOT NULL,
    created     BIGINT NOT NULL,
    modified    BIGINT NOT NULL
);
CREATE UNIQUE INDEX zones_by_folded_id ON zones (lower(id));
CREATE TABLE zone_names (
    zone_id TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    kind    TEXT NOT NULL,
    name    TEXT NOT NULL,
    PRIMARY KEY (kind, name)
);
CREATE INDEX zone_names_by_zone ON zone_names (zone_id);
CREATE TABLE secrets (
    zone_id      TEXT PRIMARY KEY,
    salt         TEXT NOT NULL,
    sealed_value TEXT NOT NULL
);
CREATE TABLE signing_keys (
    zone_id      TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id           TEXT NOT NULL,
    algorithm    TEXT NOT NULL,
    sealed_key   TEXT NOT NULL,
    certificate  TEXT NOT NULL,
    signs_from   BIGINT NOT NULL,
    expires      BIGINT NOT NULL,
    shares_until BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE TABLE providers (
    zone_id       TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id            TEXT NOT NULL,
    origin        TEXT NOT NULL,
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
    zone_id                  TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id                       TEXT NOT NULL,
    origin                   TEXT NOT NULL,
    name                     TEXT NOT NULL,
    name_key                 TEXT NOT NULL,
    email                    TEXT NOT NULL,
    email_key                TEXT NOT NULL,
    given_name               TEXT NOT NULL,
    family_name              TEXT NOT NULL,
    phone                    TEXT NOT NULL,
    external_id              TEXT NOT NULL,
    active                   BOOLEAN NOT NULL,
    verified                 BOOLEAN NOT NULL,
    may_skip_verification    BOOLEAN NOT NULL,
    login_method             TEXT NOT NULL,
    profile                  TEXT NOT NULL,
    account_origin           TEXT NOT NULL,
    account_id               TEXT,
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
CREATE INDEX users_by_zone ON users (zone_id);
CREATE INDEX users_by_name ON users (zone_id, name_key, id, email_key);
CREATE INDEX users_by_external_id ON users (zone_id, substr(external_id, 1, 200));
CREATE TABLE user_details (
    zone_id    TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    attribute  TEXT NOT NULL,
    position   INTEGER NOT NULL,
    value_key  TEXT NOT NULL,
    type_key   TEXT NOT NULL,
    is_primary BOOLEAN NOT NULL,
    PRIMARY KEY (zone_id, user_id, attribute, position),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX user_details_by_value ON user_details (zone_id, attribute, substr(value_key, 1, 200));
CREATE TABLE local_logins (
    zone_id   TEXT NOT NULL,
    login_key TEXT NOT NULL,
    user_id   TEXT NOT NULL,
    PRIMARY KEY (zone_id, login_key),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX local_logins_by_user ON local_logins (zone_id, user_id);
CREATE TABLE deleted_accounts (
    zone_id    TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    origin     TEXT NOT NULL,
    account_id TEXT NOT NULL,
    name_key   TEXT NOT NULL,
    PRIMARY KEY (zone_id, origin, account_id, name_key)
);
CREATE INDEX deleted_accounts_by_name ON deleted_accounts (zone_id, origin, name_key);
CREATE TABLE groups (
    zone_id     TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id          TEXT NOT NULL,
    name        TEXT NOT NULL,
    name_key    TEXT NOT NULL,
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
    zone_id   TEXT NOT NULL,
    member_id TEXT NOT NULL,
    group_id  TEXT NOT NULL,
    origin    TEXT NOT NULL,
    PRIMARY KEY (zone_id, member_id, group_id, origin),
    FOREIGN KEY (zone_id, member_id) REFERENCES users (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX user_memberships_by_group ON user_memberships (zone_id, group_id, member_id);
CREATE TABLE group_memberships (
    zone_id   TEXT NOT NULL,
    member_id TEXT NOT NULL,
    group_id  TEXT NOT NULL,
    origin    TEXT NOT NULL,
    PRIMARY KEY (zone_id, member_id, group_id, origin),
    FOREIGN KEY (zone_id, member_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE,
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX group_memberships_by_group ON group_memberships (zone_id, group_id, member_id);
CREATE TABLE external_group_mapping (
    zone_id        TEXT NOT NULL,
    origin         TEXT NOT NULL,
    key_digest     TEXT NOT NULL,
    group_id       TEXT NOT NULL,
    external_key   TEXT NOT NULL,
    external_group TEXT NOT NULL,
    PRIMARY KEY (zone_id, key_digest, origin, group_id),
    FOREIGN KEY (zone_id, group_id) REFERENCES groups (zone_id, id) ON DELETE CASCADE
);
CREATE INDEX external_group_mapping_by_group ON external_group_mapping (zone_id, group_id);
CREATE TABLE clients (
    zone_id          TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id               TEXT NOT NULL,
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
    zone_id   TEXT NOT NULL,
    user_id   TEXT NOT NULL,
    client_id TEXT NOT NULL,
    scope     TEXT NOT NULL,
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
    zone_id          TEXT NOT NULL,
    digest           TEXT NOT NULL,
    grant_id         TEXT NOT NULL,
    client_id        TEXT NOT NULL,
    user_id          TEXT NOT NULL,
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
    zone_id   TEXT NOT NULL,
    id        TEXT NOT NULL,
    grant_id  TEXT NOT NULL,
    client_id TEXT NOT NULL,
    user_id   TEXT NOT NULL,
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
CREATE TABLE revocations (
    zone_id TEXT NOT NULL,
    id      TEXT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE INDEX revocations_by_expiry ON revocations (expires);
CREATE TABLE sessions (
    zone_id    TEXT NOT NULL,
    digest     TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    origin     TEXT NOT NULL,
    typed_name TEXT NOT NULL,
    auth_time  BIGINT NOT NULL,
    stamp      TEXT NOT NULL,
    expires    BIGINT NOT NULL,
    PRIMARY KEY (zone_id, digest)
);
CREATE INDEX sessions_by_expiry ON sessions (expires);
CREATE TABLE tickets (
    zone_id TEXT NOT NULL,
    purpose TEXT NOT NULL,
    digest  TEXT NOT NULL,
    holder  TEXT,
    payload TEXT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, purpose, digest),
    UNIQUE (zone_id, purpose, holder)
);
CREATE INDEX tickets_by_expiry ON tickets (expires);
CREATE TABLE login_failures (
    zone_id TEXT NOT NULL,
    counter TEXT NOT NULL,
    id      TEXT NOT NULL,
    failed  BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (zone_id, counter, id)
);
CREATE INDEX login_failures_by_expiry ON login_failures (expires);
CREATE TABLE audit_events (
    zone_id         TEXT NOT NULL,
    id              TEXT NOT NULL,
    type            TEXT NOT NULL,
    created         BIGINT NOT NULL,
    actor_zone_id   TEXT NOT NULL,
    actor_client_id TEXT NOT NULL,
    actor_user_id   TEXT NOT NULL,
    actor_user_name TEXT NOT NULL,
    address         TEXT NOT NULL,
    target_type     TEXT NOT NULL,
    target_id       TEXT NOT NULL,
    target_name     TEXT NOT NULL,
    target_key      TEXT NOT NULL,
    origin          TEXT NOT NULL,
    reason          TEXT NOT NULL,
    before_value    TEXT NOT NULL,
    after_value     TEXT NOT NULL,
    PRIMARY KEY (zone_id, created, id)
);
CREATE INDEX audit_events_by_target ON audit_events (zone_id, target_id, created, id);
CREATE INDEX audit_events_by_type ON audit_events (zone_id, type, created, id);
CREATE INDEX audit_events_by_name ON audit_events (zone_id, target_key, created, id);
CREATE INDEX audit_events_by_actor ON audit_events (zone_id, (COALESCE(NULLIF(actor_user_id, ''), actor_client_id)), created, id);
CREATE TABLE outbox (
    zone_id        TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id             TEXT NOT NULL,
    queue          TEXT NOT NULL,
    sealed_payload TEXT NOT NULL,
    tries          INTEGER NOT NULL,
    due            BIGINT NOT NULL,
    expires        BIGINT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE INDEX outbox_by_due ON outbox (queue, due);
CREATE INDEX outbox_by_expiry ON outbox (expires);
CREATE TABLE request_counts (
    zone_id  TEXT NOT NULL,
    counter  TEXT NOT NULL,
    requests INTEGER NOT NULL,
    expires  BIGINT NOT NULL,
    PRIMARY KEY (zone_id, counter)
);
CREATE INDEX request_counts_by_expiry ON request_counts (expires);
CREATE TABLE invitations (
    zone_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    inviter TEXT NOT NULL,
    PRIMARY KEY (zone_id, user_id),
    FOREIGN KEY (zone_id, user_id) REFERENCES users (zone_id, id) ON DELETE CASCADE
);
CREATE TABLE connected_services (
    zone_id       TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    id            TEXT NOT NULL,
    settings      TEXT NOT NULL,
    sealed_secret TEXT NOT NULL,
    PRIMARY KEY (zone_id, id)
);
CREATE TABLE connected_accounts (
    zone_id      TEXT NOT NULL,
    id           TEXT NOT NULL,
    user_id      TEXT NOT NULL,
    service_id   TEXT NOT NULL,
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
CREATE TABLE imports (
    zone_id     TEXT NOT NULL REFERENCES zones (id) ON DELETE CASCADE,
    kind        TEXT NOT NULL,
    source_id   TEXT NOT NULL,
    local_id    TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    PRIMARY KEY (zone_id, kind, source_id)
);
INSERT INTO schema_versions VALUES (1, 0, 1, '2026-12-20 05:54:01');
INSERT INTO schema_versions VALUES (2, 1, 1, '2026-12-20 05:54:01');
INSERT INTO zones VALUES ('uaa', '', 'uaa', 'The default zone', 1, '{"defaultGroups":["openid","scim.me","password.write","scim.userids","uaa.user","approvals.me","oauth.approvals","profile","roles","user_attributes","uaa.offline_token","email","phone","offline_access"],"allowedGroups":null,"passwordPrompt":"Password","logoutRedirect":"/login","tokens":{"accessLifetime":1576800000000000000,"refreshLifetime":1576800000000000000},"lockout":{"afterFailures":5,"window":1200000000000,"period":300000000000},"passwords":{"maxLength":255}}', 0, 1797746041710, 1797746041710);
INSERT INTO secrets VALUES ('uaa', 'MGQBL2BJ6NNYNUFZDM5KIYAUV6', 'test:vZm0EjtUHj7uxqh3Txx9xJTE7YbT3+m1hDz/+0oE18QBw+6I5tLNbiaBPAYGMR8ZxgzQINfhirZAhrH+E5H5iU+isRkDfgjUKWtP0k3RhKc');
INSERT INTO signing_keys VALUES ('uaa', 'key-cormudxkjk2x', 'RS256', 'test:uuVXMt0oI1pfRUZrnpb+yCYppTV+8jtsqpIT8Cz3cx2VJMJddJMnziw+C/dd35uTyiYyjGrM1EIASs3UfBwsnzlcP62CVMRAuWqglPCMrVyngUTJHMIq1OkZIe4YB8QlVKJ5zg2uOwZk5rvSrnWr7dZkirpHY1h97iV9I7fR55SAnWaa1xGnL5Nz+vqoQK4t4CGfp/owMFzrqcaHM6c0v4bg2ajsNwcBd6Ei/DrHcJVbDs0hQJFxCGsZ6yFV6y4fo5gPPyih3psw6B6UJ/uVMaox01y9M5sfCH6lA7ykVueO3CiKmfQMwJUSv2I4YD5JgYvTGD+R+O9tVZRzzsEJrGZ3x6P6gsPugYW849i/T9H5xJaVAn92TUMJLijaR4ptKm7PPlmmOfnkNdeD+5w8Ljv9MGxbP1wUnid+dXFQ3nySAdAYGrzmtT/Zw9c9Rw1yEmipY8+Fc1FlcKzqfrylHk4FBMsCVEgXDLx9TopGrE13C+XxJU+17aPxNI8O8KoRMQ0IcKBvAAipyFvEdfQnMmA7hiDXrRiR3tAwXvDWwkGGxTMy21jvgaRjCZSPTPBqdVkyuWgLQgf5FqYWxmeT+2jRXBIq52xYURnKmASZT3oeJ7EjoFgG79aEpK/qjG4K8RSVCHHBVwFRd+nSr6ABlbFDvCi/p9WqicIK3X0TgigmZ52ntS6BWGKB2mcFIycvKm2t6XVNUzJ+M8CPerqAgJqH5+sUfaUQh/s03gQ3xiUPTAKRUlAUWefuiwWbq7+HahDHYb8pq9j4GhRZZlF71dcRAjTXdUlrPmP3fRHrkNJnCz/3mNP2pCfwbE26tumHRJsartY3geiPPnrtSv9Gdoi2fJC90S8d54479252bZ0wO7JQV3f1W0EUGa9d0vEMdNxp+PJqmcvvpG/sCRxOE/y9eW1vKWARqmE8jGjx6SyFaWjXzuncj2Giq1cLt4E+8KF6QCfOQcKt9c/R2qrMFTmdOZ132t1Gvz0Rvcuzn4l1n90Ba3EItKCSNS3fVG8KF5ZraxJ1Hqv7nWdIVeXqEzbwzM2fGkonavbIvNSJbS3qkmb43J8whypjAj4TVxcL9LOH5cihITnHNjTUAG9mzCTHM5Bx6XPq+8JMLryS4HmS+G6SnDvHvuftWxH6/bZmCkykcpYPHVCYJz1GKl+XHGsDVeFghwuNZrBnoTL9Y8qwKuXiz8RdEcxi6lHxCHMUR7Xuqo/JekX9ttdTfQk+oy1+L1TWS3Fy0COaSHubzxdiaWAPKGI72Rws/K5mOltl1HrJZ+x7y0lRcLRNItj6jPvawET++38e0LC97PchaEs01gsznIB/1ndpis/dJHnTtWqCYd1XcKMZiOmQN02CvrbYnuutSJiz2xOHfQzzZwzREqgJrBsjFu2yRxtWan3OANe66BsqQHd2ciDMPf+UsujhU/l12vSEqW7sF1/qNippzezB39Booag8nGLh0rFT3rnHaTIsUdvXNo3ZFlIuY/FpE/j800aCm9OeE5QwgVVEpgqH7VK1SFUPhBeo1AIBuIa+uucpVjlsgc308uM8QAqsiT3n4qlCabd15VLBIAysqeb60mpmNvjylXD8z6xdwCoys1yssQAZEwQ8nEWdLyMFi5r2GQ6ahu1kd+0v80K+7sYrMYUVisfSQIH/', '', 1797742441734, 4951346048483, 0);
INSERT INTO signing_keys VALUES ('uaa', 'key-4asiuta5x562', 'RS256', 'test:UsYR7RKL587CVfROCOTD/Efgkb1lXo+26yCwybvw9YJ5dXB2z17ET5mfp6MDcflEOmZ3gA17xk+JXJSwj+hN9r0vZO+wRuyv7c6322d3m4TZSDgxORSZC+GJy2M1mvi3y50mb+OaSI02yggz98Rp7/VyiRZyhcvDZUT8YhTB0ohGZIuDGM1WG80CD3n1jFU50QLBvv2S/Ch9tEG8KGMUwwqNpKKj7iU4A5u1s3mNir1rNACZMK7sD3sm+eYTKjMJRvNKBGANu6duxqW6UVPeWnrSQ341HvQ9UYZ+yAUYI3QMb53VqSsubsgAkDEIF0UFgy/3wtg4HpPZM3FQlHo4XopjkjN7fLEWbL0SVp7VyBlmCzj2fnpz/JE/sMKWPknJJZ078bXlqq602PUO/qwmEay7TwBGbX+RslOHF8On2IQ8TIar8k3hxLHijPOGdl0DPYdK0kXLRV5GYhTxFgUzfG9TSbisdIMvZT9YQPN31XT/e0fZ7Oi8+BAfCebA+uN8Rino581sUEIx+28zWkI8xjMQx5idnVY83xPG7g5lzfU8JTDd+19uybr77F0b7gcPXcQyczXuNBBaDf4vGX8fhlmuPZzkB8wb7tnUnWvy4kADhU3Rpt+I2/MCbUwWUdfpZgEK5l4h+7G02C4E+G+AERfdxPcX6GXpHB4hjSQFygAZoJvDsc/pFwMuP7geyQ3kqsGKL3qk8UQ5SXrRzcgsbTIeoN36M6ualg81+BNd6J3lDOICswW0gSOCSQYqb48nbpSEgXQmDmjl2OCD/yem7hrXm5Fg/fwiJeM0mOyqw9pzEUfoT9Qu8jHBV2aueeQ2V+cwmsUM1veWvNcmuGU5r4OtQOWLjv0ecEoXU85LT1hAgLNmD/BJJahgUSPKZoXSLw+me/qn573n/gcnwssJzLc/2KfILWrOgzEKnf0jvlRlJoCHVVLxGmGm+RLuYK5mlLDQYS2Iq0o+5F7Z4xT5S6f/VFvh8umGYS0ROaEaz9/583ehL9d3a7zNZdtnQt2obHoEU46bsgyddDJ+NgUDlWy10nyNWgpwHobl1hjXfMF/ibr8plc9d8PSld7YTrNImfEok2gw4PRyCN9GPmAeZR0olsla0gwSRNa98t2iEal/PDvnRhiM8r4Q62lSQbwvBMZldZlg4kEQFAB0tBdELLijaimh8+58NHRhp75Qux3o4VeCvgPZhKpBayuyAVGMlCvpeYqu4mfMU5CPwpsbGWH+LUnFR4V3vtT94zXtzTIH0+Zh14dVw2sZW1JrkOHR8MtvIXd9yyeP/KH10BOe8WbasRJGSK4br9KEkabvcdXaQTmhsfG/9VYQyll6SoRY+Bfn7zSogkX/uXbhfCNDdtKpprlasHGFOgYmPlXlDh7EEbK/WD0V84YJwk+zq6IXNhslZNONW9/E5UgGmib5bAefcTcmmfSgh5hzqEYmZ3Hn7j5RfNTyZzShbPNh3M9xY5XZy9oFyriinSbKM++0SK1RLyYrdvV1SJHmDkNS3dQHC6huxXCTugZ+HJ0ccMarNaChG5/PsMDB3Kqnmlmfj7qWYExIuvQksj7M0zKq0xO5j8KWYVpR287cEAPqhc+vYbBRaZOOM94O8Wh/ht9VdIC6aiUv4+rmHosxUNU1815fzSxUbwzaQDnuWPExvw', '', 3374546046483, 0, 0);
INSERT INTO providers VALUES ('uaa', 'fbe0a336-2688-439d-bd6c-2a7f911e82b6', 'ldap', 'ldap', 'ldap', 1, 0, 1, 'test:pfb93fDbw5VOPAOJi0HrgukWfnedC4G+52029xvlDRgNTb+iyHZqSIues870cwv7pxggMlQdsjtbfKdoKh0Iihnv5krYH1cRMGvgQQFMsU1Xkne6N7vmMkRMNSd1zpTsw+FYVhVIMBd+XtC7GxYgz4Ow9DbY6ojD2IvDFG8hPGl/PHLlPd2W1TmsP0jirNBtliwFy5fZJSIqNe9ZiwntwSoJhxIM4zyFIpC+xzxd2+NHwX/ksfGKR3GwWJ8mekoIMFsco6rO+IRAq2QU9QwtE+1yOhtWUe7AYdnoEjA0kQQBHCciJ0UpiWCL2SA3CsBEA/5BPjlH05fwYg21z1xgNDNL4qsL0f3o7RT4lrCh7qSRuYkCkIUa4vp9hY8kvQ2E4ndz8I4DU2FEXuP9IVAWPVQbs0VyOu1CU0XQbd3TOfqRDQzYUI7+h6xZbMOZQ09zt3vw5N6/wECgfqh5R2uoiU1bENT+YEEani7NedknVqsDNx2ccc6cM9C3Q/Ezs56G/3NZvEgkqreF6+qwELwAhnTA/OB1eKjlu4wAjMrPf02/eDSnK2fMXdjsa9PARldOb4YkXMLieJy7+XLOYCncbB8GoRS68OoVje3XSCtFmhWF7ZuJLpxqKeSIZugdwLfplg5+aHLDO9QI2kI7Z606pL55AD/6MU/uDrWqrh7YeIump9vdq6UYcm7f61iZ/ApnekT7aynS48wjRGAuM6Uja7LCL0N9t/bIUQOnK/1vA/Lb5B++ZjndW3a6UXVp3WahKuK5nrf3IYkqVPCvOwwFVtCAzRHWlWwhxIzlJcvjSKcuuu7i+jgKH3ev0VtuAfRbteTa6f5cO0WFrckhTWJ8KxSEAZA2BwUHXTOfRb/TjxbOuVdXJRGzpNqQmV1ve6UX3/fLYJpn+nfL/CQi67h6fAG68Zr5asYAE2CR32VZmwrbhfKeeSgvlMmPXO9zFf5I+6sRXoNrZpvOunHdcuWhJre8zkEkTb0RSCa6ylbcfuI9B3bPd0HWHNjw21b09MsPZrGeTnyIvxjU32/Bk7LO+khT7nH1V+AQNtrf6uLjrXdyXDwpRkf+Roz/WDKfdRfLBxcZW1WXqlFK9GtVsakxDGYxrxIhX6d2DsWISpp5iYoka+j3HstQBgSjlujgTQerDepO/x1nofkphTM6Zf2td0p6adb3lgj6DoPGlLCYL67jeLwjyp4QK2AcPFIHOmSMhXX6lG76f4dM3fEic4q2f4ZlNP8HbOWYY2J3BhaKk3eIvEwU+HEOJFUvjrfV//Lf2I7c4C7rwXqkAAHW7QeD48NrsFSxpDty+wdwhhFAPZc4qY9utKu4cImSpbKRO9xTnGxF5SOCqrVfd2cYc0Z7PLfnl0Ifz1UQ7FLhQl+QaPm4oH5ioJbD1MHT7WFx2zHMUQb1uzoPI4Li/goTiilwTfuulT//x1NsHwesLD32ylN8I7ZLdt17QxAClnG8Bb/hBsBD2ywIycnHDPGMYSQXgfeiX9UID3BpifKKRa2Xg4akLDx27zEt1r7Z3Yyj+u/M01z8FMn8xDJT73/Ls2eigUB+8KNEx4bPJX4Y7Ey6RsgL3dRnO4sNRycFbEdPvXQqIItrPataBOPLluV3raRij9QoyrBlq+fwSIsxuz6uNb4Tq0FOFSqCJE9gE7tBIaYGsPyX7rxUxT81cctlGnyveksrRPx3C3BfekYiPR3qHswdro0p9bidXBqUmw9DuxoLswA7oSm3PNzODGzHU7NCmCCWC0GjkH8ny1pY5DxsK4BnxEjJSrKY8/wKv1B2X3sWhD4Ylv0tHmfLl1DSFE9Bg5G4RuC481TMo5wfDKdytin9l/0tkW3d5v5I1NyzVMLzLbITxXBW8KmHd5twwod2Ki4zu7oRUuUoT/BBgRSoILoYCrEPLRAbY3Llb4dD3KwqcHyMVWIQoYuxH21XCId6FmyLKuZyKVJCdNyI9rfiFxzUgTxLANw5sG893igfxqoaqqQ47GhNxoZrlrJt2uP9cxh+hwFRTfQqh8Rqg2o5t0oUwnuHyWJ8i5Eo9FjoABZvHIDWzDcwPi+Dwq/dLTn4/iItoejvoXQs3HVfnWPakUg3pSvlOXIDjDg4YfHiuttcbdgXIXLfs1+nk9nbJxZA3uQF2YBWxymIOdJxa7QuVaec6v7mI1kAfWSyffqMc7vYvXEfHbarNW/QzosXA9u1ipF8e0uhKKg0ul2S5AcQA0SzobVjSUt7gEF6rtvJ9qzJy9TLB2fq5FoMwdFhGEvsJiEylD6gmmUGVa7v7iCfFIfgpV10PkDSSZPirWDgDSRbqZ0+4aFtsrSWxIifjEfzF2qu6OcOvSuW3erDcjkeDzFtyTN0inQhuO1FuxSyp7hh65/Jb/B7rtHU1fuj7FHUgTiOax1stcJOAUhBTBEWNoXfsr2lVHHrIery077py/PnTh5gRSkun6QUTbCJ2RFCPw/pRFVzofjvdA', 0, 1797746041712, 1797746041712);
INSERT INTO users VALUES ('uaa', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 'uaa', 'kim', 'kim', 'kim@example.com', 'kim@example.com', 'Kim', 'Lee', '', '', 1, 1, 0, '', '{}', '', NULL, '', '', 'null', 'null', 'null', '$2a$10$DX94VwD3wCg4wAk4ujLy2.gqhJB.EdQNfulm9NhcMfuw2FKyp72bq', 1797746041720, 0, 'PUCTKIFU3CDFADXF76ENQ3IRBE', 1797746041898, 0, 0, 0, 1797746041720, 1797746041720);
INSERT INTO user_details VALUES ('uaa', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 'emails', 0, 'kim@example.com', 'work', 1);
INSERT INTO local_logins VALUES ('uaa', 'kim', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7');
INSERT INTO local_logins VALUES ('uaa', 'kim@example.com', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7');
INSERT INTO groups VALUES ('uaa', '7b5c81fb-9674-40a0-860b-c1f770dd4ae9', 'openid', 'openid', '', '', 0, 1797746041713, 1797746041713);
INSERT INTO groups VALUES ('uaa', '6fbba3d9-1e61-4057-b930-f5fdb52ae65a', 'scim.me', 'scim.me', '', '', 0, 1797746041714, 1797746041714);
INSERT INTO groups VALUES ('uaa', '489a499d-e778-48da-ba0b-5ef9eb68cc19', 'password.write', 'password.write', '', '', 0, 1797746041714, 1797746041714);
INSERT INTO groups VALUES ('uaa', '83821cb5-8778-4082-8a25-486802f74bc8', 'scim.userids', 'scim.userids', '', '', 0, 1797746041715, 1797746041715);
INSERT INTO groups VALUES ('uaa', '38b0be17-c9b2-4d5e-9c40-8a4e9204c543', 'uaa.user', 'uaa.user', '', '', 0, 1797746041715, 1797746041715);
INSERT INTO groups VALUES ('uaa', '50bebef5-4514-4938-83c2-fafa46a53e02', 'approvals.me', 'approvals.me', '', '', 0, 1797746041716, 1797746041716);
INSERT INTO groups VALUES ('uaa', 'aa5b14f1-b37c-470d-91fd-a5f5ffb6a9a2', 'oauth.approvals', 'oauth.approvals', '', '', 0, 1797746041717, 1797746041717);
INSERT INTO groups VALUES ('uaa', '3ab5d686-2c5e-463c-a8a5-9ab22dc1a26b', 'profile', 'profile', '', '', 0, 1797746041717, 1797746041717);
INSERT INTO groups VALUES ('uaa', '79063c61-b72c-4d6b-8d40-212d69624a9c', 'roles', 'roles', '', '', 0, 1797746041717, 1797746041717);
INSERT INTO groups VALUES ('uaa', '17ddf5e6-4f12-4a72-b614-7efeba9de282', 'user_attributes', 'user_attributes', '', '', 0, 1797746041718, 1797746041718);
INSERT INTO groups VALUES ('uaa', 'a3e7c6a6-888e-4ada-90ff-3779d76414e6', 'uaa.offline_token', 'uaa.offline_token', '', '', 0, 1797746041718, 1797746041718);
INSERT INTO groups VALUES ('uaa', '2aca9541-8019-47dd-b52b-03bb968cf3b7', 'email', 'email', '', '', 0, 1797746041718, 1797746041718);
INSERT INTO groups VALUES ('uaa', '9ed57f2b-3a4e-4ba0-a987-969b4dfb67f1', 'phone', 'phone', '', '', 0, 1797746041719, 1797746041719);
INSERT INTO groups VALUES ('uaa', '451de78d-e75f-45b7-b5d7-d8a487d2b887', 'offline_access', 'offline_access', '', '', 0, 1797746041719, 1797746041719);
INSERT INTO groups VALUES ('uaa', 'efdb3759-4a4b-4c1c-b02e-aa72a7c7898b', 'deploy.run', 'deploy.run', '', '', 1, 1797746041722, 1797746041723);
INSERT INTO user_memberships VALUES ('uaa', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 'efdb3759-4a4b-4c1c-b02e-aa72a7c7898b', 'uaa');
INSERT INTO clients VALUES ('uaa', 'admin', '', '["$2a$10$Ao/5J1b3XRBq5MiiS1wUVu7rkSBLKFTKuPC.omGeLz32aLIygHWSy"]', 0, '', '', '["client_credentials"]', 'null', '["uaa.none"]', '["uaa.admin","uaa.resource","password.write","scim.userids"]', 'null', 'null', 'null', 0, 0, '', '', '', 'null', 0, 1797746041724, 1797746041724);
INSERT INTO clients VALUES ('uaa', 'app', 'Test app', '["$2a$10$q0oNWbC9i1665MAvg7RcNOFEBoCVp0Og6JTc7ve7BtrrwXQCv4fVS"]', 0, '', '', '["password","authorization_code","refresh_token"]', '["http://127.0.0.1/cb"]', '["openid","*","*.*"]', '["uaa.none"]', '["true"]', 'null', 'null', 0, 0, '', '', '', 'null', 0, 1797746041725, 1797746041725);
INSERT INTO tokens VALUES ('uaa', '45b8df3cf013ca5d70daa048414aade838cde8ed31daef62f965db5bb04aa8d0', 'b29c7f9cfaca347b25f246af7b74f48f', 'app', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 1, 1, '{"id":"b29c7f9cfaca347b25f246af7b74f48f","type":"password","client":"app","scopes":["approvals.me","deploy.run","email","oauth.approvals","offline_access","openid","password.write","phone","profile","roles","scim.me","scim.userids","uaa.offline_token","uaa.user","user_attributes"],"audience":["app","approvals","deploy","oauth","openid","password","scim","uaa"],"revSig":"1caa128bfe7b8a922ea4e1c0","user":"c7caa6fc-7d50-4bee-8e0b-276009fcd8b7","origin":"uaa","authTime":1797746041}', 1797746041000, 3374546041000, 0);
INSERT INTO audit_events VALUES ('uaa', '01a29203-a370-771f-bba3-89c251f33aaf', 'provider.created', 1797746041712, 'uaa', 'uaa', '', '', '', 'provider', 'fbe0a336-2688-439d-bd6c-2a7f911e82b6', 'ldap', 'ldap', '', '', '', '{"originKey":"ldap","active":true,"config":{"addShadowUserOnLogin":true,"attributeMappings":{"email_verified":"email_verified","family_name":"sn","first_name":"givenName","phone_number":"telephoneNumber"},"autoAddGroups":true,"baseUrl":"ldaps://directory.invalid","bindUserDn":"cn=reader","caCertificates":null,"checkOnStartup":"off","clientCertificate":null,"connectTimeout":"5s","emailDomain":null,"externalGroupsWhitelist":["*"],"groupRoleAttribute":"cn","groupSearchBase":null,"groupSearchFilter":"(member={0})","groupSearchSubTree":true,"groupsAllowAdminScopes":false,"groupsIgnorePartialResults":true,"groupsRequired":false,"groupsRoleTransformation":null,"idAttribute":null,"ldapGroupFile":"ldap/ldap-groups-null.xml","ldapProfileFile":"ldap/ldap-search-and-bind.xml","linkByEmail":false,"localPasswordCompare":true,"mailAttributeName":"mail","mailSubstitute":null,"mailSubstituteOverridesLdap":false,"maxGroupSearchDepth":10,"passwordAttributeName":"userPassword","passwordEncoder":"org.cloudfoundry.identity.uaa.provider.ldap.DynamicPasswordComparator","poolIdleTimeout":"5m","poolMaxSize":10,"providerDescription":null,"readTimeout":"10s","recheckInterval":"0s","recreateDeletedUsers":true,"referral":"follow","referralHosts":null,"searchSizeLimit":10000,"searchSubtree":true,"skipSSLVerification":false,"storeCustomAttributes":true,"style":"auto","tlsConfiguration":"none","userAttributesAll":false,"userAttributesKeepEmpty":false,"userAttributesMode":"list","userAttributesPrefix":null,"userAttributesSearchBase":null,"userAttributesSearchFilter":null,"userAttributesSeparator":null,"userDNPattern":null,"userDNPatternDelimiter":";","userSearchBase":"dc=example","userSearchFilter":"({user_login_attribute}={0})","userSelectAttribute":null,"usernameAttribute":null}}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a372-7020-b313-3cabed92ab9c', 'group.created', 1797746041714, 'uaa', 'uaa', '', '', '', 'group', '7b5c81fb-9674-40a0-860b-c1f770dd4ae9', 'openid', 'openid', '', '', '', '{"id":"7b5c81fb-9674-40a0-860b-c1f770dd4ae9","displayName":"openid"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a372-7963-a056-d99713894a4b', 'group.created', 1797746041714, 'uaa', 'uaa', '', '', '', 'group', '6fbba3d9-1e61-4057-b930-f5fdb52ae65a', 'scim.me', 'scim.me', '', '', '', '{"id":"6fbba3d9-1e61-4057-b930-f5fdb52ae65a","displayName":"scim.me"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a373-7232-b97a-97aa48966136', 'group.created', 1797746041715, 'uaa', 'uaa', '', '', '', 'group', '489a499d-e778-48da-ba0b-5ef9eb68cc19', 'password.write', 'password.write', '', '', '', '{"id":"489a499d-e778-48da-ba0b-5ef9eb68cc19","displayName":"password.write"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a373-7af9-9e61-a861dd931f26', 'group.created', 1797746041715, 'uaa', 'uaa', '', '', '', 'group', '83821cb5-8778-4082-8a25-486802f74bc8', 'scim.userids', 'scim.userids', '', '', '', '{"id":"83821cb5-8778-4082-8a25-486802f74bc8","displayName":"scim.userids"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a374-764d-b61c-8086d4ec715d', 'group.created', 1797746041716, 'uaa', 'uaa', '', '', '', 'group', '38b0be17-c9b2-4d5e-9c40-8a4e9204c543', 'uaa.user', 'uaa.user', '', '', '', '{"id":"38b0be17-c9b2-4d5e-9c40-8a4e9204c543","displayName":"uaa.user"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a374-7ebe-b991-08210d7942a9', 'group.created', 1797746041716, 'uaa', 'uaa', '', '', '', 'group', '50bebef5-4514-4938-83c2-fafa46a53e02', 'approvals.me', 'approvals.me', '', '', '', '{"id":"50bebef5-4514-4938-83c2-fafa46a53e02","displayName":"approvals.me"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a375-74f8-a95a-66366fed33bb', 'group.created', 1797746041717, 'uaa', 'uaa', '', '', '', 'group', 'aa5b14f1-b37c-470d-91fd-a5f5ffb6a9a2', 'oauth.approvals', 'oauth.approvals', '', '', '', '{"id":"aa5b14f1-b37c-470d-91fd-a5f5ffb6a9a2","displayName":"oauth.approvals"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a375-7ae7-bd32-0bc1f6c60ce8', 'group.created', 1797746041717, 'uaa', 'uaa', '', '', '', 'group', '3ab5d686-2c5e-463c-a8a5-9ab22dc1a26b', 'profile', 'profile', '', '', '', '{"id":"3ab5d686-2c5e-463c-a8a5-9ab22dc1a26b","displayName":"profile"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a376-7134-9c07-39615c84b9c5', 'group.created', 1797746041718, 'uaa', 'uaa', '', '', '', 'group', '79063c61-b72c-4d6b-8d40-212d69624a9c', 'roles', 'roles', '', '', '', '{"id":"79063c61-b72c-4d6b-8d40-212d69624a9c","displayName":"roles"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a376-7658-a1c9-6c36bf7870dc', 'group.created', 1797746041718, 'uaa', 'uaa', '', '', '', 'group', '17ddf5e6-4f12-4a72-b614-7efeba9de282', 'user_attributes', 'user_attributes', '', '', '', '{"id":"17ddf5e6-4f12-4a72-b614-7efeba9de282","displayName":"user_attributes"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a376-7b36-929e-12f3c37779ce', 'group.created', 1797746041718, 'uaa', 'uaa', '', '', '', 'group', 'a3e7c6a6-888e-4ada-90ff-3779d76414e6', 'uaa.offline_token', 'uaa.offline_token', '', '', '', '{"id":"a3e7c6a6-888e-4ada-90ff-3779d76414e6","displayName":"uaa.offline_token"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a377-70b0-ae28-4962ba9fcbab', 'group.created', 1797746041719, 'uaa', 'uaa', '', '', '', 'group', '2aca9541-8019-47dd-b52b-03bb968cf3b7', 'email', 'email', '', '', '', '{"id":"2aca9541-8019-47dd-b52b-03bb968cf3b7","displayName":"email"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a377-7582-a3bc-2032a30f5412', 'group.created', 1797746041719, 'uaa', 'uaa', '', '', '', 'group', '9ed57f2b-3a4e-4ba0-a987-969b4dfb67f1', 'phone', 'phone', '', '', '', '{"id":"9ed57f2b-3a4e-4ba0-a987-969b4dfb67f1","displayName":"phone"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a377-7a40-8119-69584e13a07b', 'group.created', 1797746041719, 'uaa', 'uaa', '', '', '', 'group', '451de78d-e75f-45b7-b5d7-d8a487d2b887', 'offline_access', 'offline_access', '', '', '', '{"id":"451de78d-e75f-45b7-b5d7-d8a487d2b887","displayName":"offline_access"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a37a-7a79-b820-8da3cd518434', 'user.created', 1797746041722, 'uaa', 'uaa', '', '', '', 'user', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 'kim', 'kim', '', '', '', '{"id":"c7caa6fc-7d50-4bee-8e0b-276009fcd8b7","origin":"uaa","userName":"kim","email":"kim@example.com","givenName":"Kim","familyName":"Lee","active":true,"verified":true}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a37b-7515-b806-44ab4d6137ef', 'group.created', 1797746041723, 'uaa', 'uaa', '', '', '', 'group', 'efdb3759-4a4b-4c1c-b02e-aa72a7c7898b', 'deploy.run', 'deploy.run', '', '', '', '{"id":"efdb3759-4a4b-4c1c-b02e-aa72a7c7898b","displayName":"deploy.run"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a37c-703f-bdf7-8c84bf71e56f', 'group.member_added', 1797746041724, 'uaa', 'uaa', '', '', '', 'group', 'efdb3759-4a4b-4c1c-b02e-aa72a7c7898b', 'deploy.run', 'deploy.run', '', '', '', '{"groupId":"efdb3759-4a4b-4c1c-b02e-aa72a7c7898b","memberId":"c7caa6fc-7d50-4bee-8e0b-276009fcd8b7","type":"USER","origin":"uaa"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a37c-7e9b-a8b3-a2f878c9a1bc', 'client.created', 1797746041724, 'uaa', 'uaa', '', '', '', 'client', 'admin', '', '', '', '', '', '{"client_id":"admin","authorized_grant_types":["client_credentials"],"scope":["uaa.none"],"authorities":["uaa.admin","uaa.resource","password.write","scim.userids"],"allowedproviders":null}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a37e-7e87-a010-045a594e635f', 'client.created', 1797746041726, 'uaa', 'uaa', '', '', '', 'client', 'app', 'Test app', 'test app', '', '', '', '{"client_id":"app","name":"Test app","authorized_grant_types":["password","authorization_code","refresh_token"],"redirect_uri":["http://127.0.0.1/cb"],"scope":["openid","*","*.*"],"authorities":["uaa.none"],"autoapprove":["true"],"allowedproviders":null}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a3c0-7658-812a-ef72104aa65a', 'key.created', 1797746041792, '', '', '', '', '', 'key', 'key-cormudxkjk2x', '', '', '', '', '', '{"ID":"key-cormudxkjk2x","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:01.734317929Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-a42a-75a6-81d5-19fa118f9d1e', 'login.succeeded', 1797746041898, 'uaa', 'app', '', '', '127.0.0.1', 'user', 'c7caa6fc-7d50-4bee-8e0b-276009fcd8b7', 'kim', 'kim', 'uaa', '', '', '');
INSERT INTO audit_events VALUES ('uaa', '01a29203-b615-7579-9016-33f522a98885', 'key.rescheduled', 1797746046485, 'uaa', 'uaa', '', 'command line', '', 'key', 'key-cormudxkjk2x', '', '', '', '', '{"ID":"key-cormudxkjk2x","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:01.734Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}', '{"ID":"key-cormudxkjk2x","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:01.734Z","Expires":"2126-11-26T05:54:08.483636282Z","SharesUntil":"0001-01-01T00:00:00Z"}');
INSERT INTO audit_events VALUES ('uaa', '01a29203-b616-734a-bc7e-c841b2890c16', 'key.created', 1797746046486, 'uaa', 'uaa', '', 'command line', '', 'key', 'key-4asiuta5x562', '', '', '', '', '', '{"ID":"key-4asiuta5x562","Algorithm":"RS256","Certificate":"","SignsFrom":"2076-12-07T05:54:06.483636282Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}');
