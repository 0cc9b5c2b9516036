CREATE TABLE public.approvals (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    client_id text NOT NULL COLLATE pg_catalog."C",
    scope text NOT NULL COLLATE pg_catalog."C",
    approved boolean NOT NULL,
    modified bigint NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.audit_events (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    created bigint NOT NULL,
    actor_zone_id text NOT NULL,
    actor_client_id text NOT NULL,
    actor_user_id text NOT NULL,
    actor_user_name text NOT NULL,
    address text NOT NULL,
    target_type text NOT NULL,
    target_id text NOT NULL COLLATE pg_catalog."C",
    target_name text NOT NULL,
    target_key text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    reason text NOT NULL,
    before_value text NOT NULL,
    after_value text NOT NULL
);
CREATE TABLE public.clients (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    secret_hashes text NOT NULL,
    allow_public boolean NOT NULL,
    jwks text NOT NULL,
    jwks_uri text NOT NULL,
    grant_types text NOT NULL,
    redirect_uris text NOT NULL,
    scopes text NOT NULL,
    authorities text NOT NULL,
    auto_approve text NOT NULL,
    allowed_origins text NOT NULL,
    required_groups text NOT NULL,
    access_lifetime bigint NOT NULL,
    refresh_lifetime bigint NOT NULL,
    token_salt text NOT NULL,
    given_salt text NOT NULL,
    registered_by text NOT NULL,
    extra text NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
CREATE TABLE public.codes (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL COLLATE pg_catalog."C",
    grant_id text NOT NULL COLLATE pg_catalog."C",
    client_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    details text NOT NULL,
    redirect_uri text NOT NULL,
    challenge text NOT NULL,
    challenge_method text NOT NULL,
    used boolean NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.connected_accounts (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    service_id text NOT NULL COLLATE pg_catalog."C",
    issued_by text NOT NULL,
    sealed_token text NOT NULL,
    refresh_from bigint NOT NULL,
    state text NOT NULL,
    state_until bigint NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
CREATE TABLE public.connected_services (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    settings text NOT NULL,
    sealed_secret text NOT NULL
);
CREATE TABLE public.deleted_accounts (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    account_id text NOT NULL COLLATE pg_catalog."C",
    name_key text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.external_group_mapping (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    key_digest text NOT NULL COLLATE pg_catalog."C",
    group_id text NOT NULL COLLATE pg_catalog."C",
    external_key text NOT NULL COLLATE pg_catalog."C",
    external_group text NOT NULL
);
CREATE TABLE public.group_memberships (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    member_id text NOT NULL COLLATE pg_catalog."C",
    group_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.groups (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    name_key text NOT NULL COLLATE pg_catalog."C",
    description text NOT NULL,
    external_id text NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
CREATE TABLE public.imports (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    source_id text NOT NULL COLLATE pg_catalog."C",
    local_id text NOT NULL,
    fingerprint text NOT NULL
);
CREATE TABLE public.invitations (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    inviter text NOT NULL
);
CREATE TABLE public.local_logins (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    login_key text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.login_failures (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    counter text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    failed bigint NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.outbox (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    queue text NOT NULL COLLATE pg_catalog."C",
    sealed_payload text NOT NULL,
    tries integer NOT NULL,
    due bigint NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.providers (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL,
    name text NOT NULL,
    active boolean NOT NULL,
    "position" integer NOT NULL,
    from_file boolean NOT NULL,
    sealed_config text NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
CREATE TABLE public.request_counts (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    counter text NOT NULL COLLATE pg_catalog."C",
    requests integer NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.revocations (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    expires bigint NOT NULL
);
CREATE TABLE public.schema_versions (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_versions ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_versions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.secrets (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    salt text NOT NULL,
    sealed_value text NOT NULL
);
CREATE TABLE public.sessions (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    typed_name text NOT NULL,
    auth_time bigint NOT NULL,
    stamp text NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.signing_keys (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    algorithm text NOT NULL,
    sealed_key text NOT NULL,
    certificate text NOT NULL,
    signs_from bigint NOT NULL,
    expires bigint NOT NULL,
    shares_until bigint NOT NULL
);
CREATE TABLE public.tickets (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    purpose text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL COLLATE pg_catalog."C",
    holder text COLLATE pg_catalog."C",
    payload text NOT NULL,
    expires bigint NOT NULL
);
CREATE TABLE public.tokens (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    grant_id text NOT NULL COLLATE pg_catalog."C",
    client_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    refresh boolean NOT NULL,
    opaque boolean NOT NULL,
    details text NOT NULL,
    issued bigint NOT NULL,
    expires bigint NOT NULL,
    rotated bigint NOT NULL
);
CREATE TABLE public.user_details (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    user_id text NOT NULL COLLATE pg_catalog."C",
    attribute text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    value_key text NOT NULL COLLATE pg_catalog."C",
    type_key text NOT NULL COLLATE pg_catalog."C",
    is_primary boolean NOT NULL
);
CREATE TABLE public.user_memberships (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    member_id text NOT NULL COLLATE pg_catalog."C",
    group_id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.users (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    name_key text NOT NULL COLLATE pg_catalog."C",
    email text NOT NULL,
    email_key text NOT NULL COLLATE pg_catalog."C",
    given_name text NOT NULL,
    family_name text NOT NULL,
    phone text NOT NULL,
    external_id text NOT NULL,
    active boolean NOT NULL,
    verified boolean NOT NULL,
    may_skip_verification boolean NOT NULL,
    login_method text NOT NULL,
    profile text NOT NULL,
    account_origin text NOT NULL COLLATE pg_catalog."C",
    account_id text COLLATE pg_catalog."C",
    account_name text NOT NULL,
    account_external_id text NOT NULL,
    roles text NOT NULL,
    attributes text NOT NULL,
    claims text NOT NULL,
    password_hash text NOT NULL,
    password_changed bigint NOT NULL,
    password_change_required boolean NOT NULL,
    stamp text NOT NULL,
    last_login bigint NOT NULL,
    previous_login bigint NOT NULL,
    rechecked bigint NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
CREATE TABLE public.zone_names (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.zones (
    id text NOT NULL COLLATE pg_catalog."C",
    subdomain text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text NOT NULL,
    active boolean NOT NULL,
    settings text NOT NULL,
    version integer NOT NULL,
    created bigint NOT NULL,
    modified bigint NOT NULL
);
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc3b-7c74-8b8d-c4ef31c540c0', 'provider.created', 1797746048059, 'uaa', 'uaa', '', '', '', 'provider', '115cc634-eebd-4a21-8827-446da4e04a59', 'ldap', 'ldap', '', '', '', '{"originKey":"ldap","active":true,"config":{"addShadowUserOnLogin":true,"attributeMappings":{"email_verified":"email_verified","family_name":"sn","first_name":"givenName","phone_number":"telephoneNumber"},"autoAddGroups":true,"baseUrl":"ldaps://directory.invalid","bindUserDn":"cn=reader","caCertificates":null,"checkOnStartup":"off","clientCertificate":null,"connectTimeout":"5s","emailDomain":null,"externalGroupsWhitelist":["*"],"groupRoleAttribute":"cn","groupSearchBase":null,"groupSearchFilter":"(member={0})","groupSearchSubTree":true,"groupsAllowAdminScopes":false,"groupsIgnorePartialResults":true,"groupsRequired":false,"groupsRoleTransformation":null,"idAttribute":null,"ldapGroupFile":"ldap/ldap-groups-null.xml","ldapProfileFile":"ldap/ldap-search-and-bind.xml","linkByEmail":false,"localPasswordCompare":true,"mailAttributeName":"mail","mailSubstitute":null,"mailSubstituteOverridesLdap":false,"maxGroupSearchDepth":10,"passwordAttributeName":"userPassword","passwordEncoder":"org.cloudfoundry.identity.uaa.provider.ldap.DynamicPasswordComparator","poolIdleTimeout":"5m","poolMaxSize":10,"providerDescription":null,"readTimeout":"10s","recheckInterval":"0s","recreateDeletedUsers":true,"referral":"follow","referralHosts":null,"searchSizeLimit":10000,"searchSubtree":true,"skipSSLVerification":false,"storeCustomAttributes":true,"style":"auto","tlsConfiguration":"none","userAttributesAll":false,"userAttributesKeepEmpty":false,"userAttributesMode":"list","userAttributesPrefix":null,"userAttributesSearchBase":null,"userAttributesSearchFilter":null,"userAttributesSeparator":null,"userDNPattern":null,"userDNPatternDelimiter":";","userSearchBase":"dc=example","userSearchFilter":"({user_login_attribute}={0})","userSelectAttribute":null,"usernameAttribute":null}}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc40-74aa-953c-5c9adfe72af1', 'group.created', 1797746048064, 'uaa', 'uaa', '', '', '', 'group', '2f1da0c1-d1ac-4652-acea-ce6747900ce8', 'openid', 'openid', '', '', '', '{"id":"2f1da0c1-d1ac-4652-acea-ce6747900ce8","displayName":"openid"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc41-764e-b7a8-786da0adcef8', 'group.created', 1797746048065, 'uaa', 'uaa', '', '', '', 'group', '98ffd3ac-f4e0-43c8-b369-997ad59cbac6', 'scim.me', 'scim.me', '', '', '', '{"id":"98ffd3ac-f4e0-43c8-b369-997ad59cbac6","displayName":"scim.me"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc45-7b28-9483-bde6583d7904', 'group.created', 1797746048069, 'uaa', 'uaa', '', '', '', 'group', '53741a60-4724-4803-9f91-fcfc2a16674b', 'password.write', 'password.write', '', '', '', '{"id":"53741a60-4724-4803-9f91-fcfc2a16674b","displayName":"password.write"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc46-7c07-aba5-bbdab0ffc00d', 'group.created', 1797746048070, 'uaa', 'uaa', '', '', '', 'group', 'e737b083-2c1b-4dad-b520-7bfd8b8bb1d1', 'scim.userids', 'scim.userids', '', '', '', '{"id":"e737b083-2c1b-4dad-b520-7bfd8b8bb1d1","displayName":"scim.userids"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc47-7aff-ad41-508217e40739', 'group.created', 1797746048071, 'uaa', 'uaa', '', '', '', 'group', 'e0a2a30b-7043-44da-bc38-2d688743d68c', 'uaa.user', 'uaa.user', '', '', '', '{"id":"e0a2a30b-7043-44da-bc38-2d688743d68c","displayName":"uaa.user"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc48-7799-9cd8-0f6fbbe69951', 'group.created', 1797746048072, 'uaa', 'uaa', '', '', '', 'group', 'c0980000-ac66-48b0-bf6a-6e68ad58a298', 'approvals.me', 'approvals.me', '', '', '', '{"id":"c0980000-ac66-48b0-bf6a-6e68ad58a298","displayName":"approvals.me"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc49-7484-9022-da22185140cb', 'group.created', 1797746048073, 'uaa', 'uaa', '', '', '', 'group', '3a0d3c50-23e4-4abf-bd63-b471956a6b7c', 'oauth.approvals', 'oauth.approvals', '', '', '', '{"id":"3a0d3c50-23e4-4abf-bd63-b471956a6b7c","displayName":"oauth.approvals"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4a-732f-8dd9-6d390535a7c2', 'group.created', 1797746048074, 'uaa', 'uaa', '', '', '', 'group', '3950e00d-92b8-412f-ba02-4c7b7dd7c02c', 'profile', 'profile', '', '', '', '{"id":"3950e00d-92b8-412f-ba02-4c7b7dd7c02c","displayName":"profile"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4b-7500-9df7-6afebdb746b9', 'group.created', 1797746048075, 'uaa', 'uaa', '', '', '', 'group', '6a8d7126-f8b9-4ca8-b003-c909f4e56ee9', 'roles', 'roles', '', '', '', '{"id":"6a8d7126-f8b9-4ca8-b003-c909f4e56ee9","displayName":"roles"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4c-740c-8cfb-768eb172db54', 'group.created', 1797746048076, 'uaa', 'uaa', '', '', '', 'group', 'd93613b9-02a7-49bd-a70f-a7cad93dd963', 'user_attributes', 'user_attributes', '', '', '', '{"id":"d93613b9-02a7-49bd-a70f-a7cad93dd963","displayName":"user_attributes"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4c-7f1b-8620-03e8bb89f256', 'group.created', 1797746048076, 'uaa', 'uaa', '', '', '', 'group', '325ae080-3626-4037-8601-fd122240addc', 'uaa.offline_token', 'uaa.offline_token', '', '', '', '{"id":"325ae080-3626-4037-8601-fd122240addc","displayName":"uaa.offline_token"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4d-7b01-964a-aaf91f1bc4e7', 'group.created', 1797746048077, 'uaa', 'uaa', '', '', '', 'group', '90531702-d7b6-492c-a89d-16fcb2898829', 'email', 'email', '', '', '', '{"id":"90531702-d7b6-492c-a89d-16fcb2898829","displayName":"email"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4f-723c-ac74-0f65424e16da', 'group.created', 1797746048079, 'uaa', 'uaa', '', '', '', 'group', 'd2f39ddf-d079-4b91-bbf3-bc6ae249b914', 'phone', 'phone', '', '', '', '{"id":"d2f39ddf-d079-4b91-bbf3-bc6ae249b914","displayName":"phone"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc4f-7d09-9186-bc285d76ea19', 'group.created', 1797746048079, 'uaa', 'uaa', '', '', '', 'group', '2ff6b579-1bc2-41ed-9a61-277a3d4c8358', 'offline_access', 'offline_access', '', '', '', '{"id":"2ff6b579-1bc2-41ed-9a61-277a3d4c8358","displayName":"offline_access"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc58-7459-b11c-09b374644697', 'user.created', 1797746048088, 'uaa', 'uaa', '', '', '', 'user', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', 'kim', 'kim', '', '', '', '{"id":"ae87dbd5-4df9-4e23-b80a-5cf7af58ceae","origin":"uaa","userName":"kim","email":"kim@example.com","givenName":"Kim","familyName":"Lee","active":true,"verified":true}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc59-737d-8182-9a7a9ebb9f1e', 'group.created', 1797746048089, 'uaa', 'uaa', '', '', '', 'group', '0e9c7c6a-dfef-4cbd-978f-7edab08efae1', 'deploy.run', 'deploy.run', '', '', '', '{"id":"0e9c7c6a-dfef-4cbd-978f-7edab08efae1","displayName":"deploy.run"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc5c-70cc-8854-e6da85ab3860', 'group.member_added', 1797746048092, 'uaa', 'uaa', '', '', '', 'group', '0e9c7c6a-dfef-4cbd-978f-7edab08efae1', 'deploy.run', 'deploy.run', '', '', '', '{"groupId":"0e9c7c6a-dfef-4cbd-978f-7edab08efae1","memberId":"ae87dbd5-4df9-4e23-b80a-5cf7af58ceae","type":"USER","origin":"uaa"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc5e-78d0-bf2c-6b4081ffa5ab', 'client.created', 1797746048094, 'uaa', 'uaa', '', '', '', 'client', 'admin', '', '', '', '', '', '{"client_id":"admin","authorized_grant_types":["client_credentials"],"scope":["uaa.none"],"authorities":["uaa.admin","uaa.resource","password.write","scim.userids"],"allowedproviders":null}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bc5f-7b7c-ae45-351cd53b1e0e', 'client.created', 1797746048095, 'uaa', 'uaa', '', '', '', 'client', 'app', 'Test app', 'test app', '', '', '', '{"client_id":"app","name":"Test app","authorized_grant_types":["password","authorization_code","refresh_token"],"redirect_uri":["http://127.0.0.1/cb"],"scope":["openid","*","*.*"],"authorities":["uaa.none"],"autoapprove":["true"],"allowedproviders":null}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bd0c-77c5-95cc-7c3877c13b91', 'key.created', 1797746048268, '', '', '', '', '', 'key', 'key-xoihus5pidax', '', '', '', '', '', '{"ID":"key-xoihus5pidax","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:08.09876096Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bd6a-7903-971d-9c37d315cf88', 'login.succeeded', 1797746048362, 'uaa', 'app', '', '', '127.0.0.1', 'user', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', 'kim', 'kim', 'uaa', '', '', '');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bf0b-79d5-8fef-34d92b0fcb6a', 'key.rescheduled', 1797746048779, 'uaa', 'uaa', '', 'command line', '', 'key', 'key-xoihus5pidax', '', '', '', '', '{"ID":"key-xoihus5pidax","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:08.098Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}', '{"ID":"key-xoihus5pidax","Algorithm":"RS256","Certificate":"","SignsFrom":"2026-12-20T04:54:08.098Z","Expires":"2126-11-26T05:54:10.775673216Z","SharesUntil":"0001-01-01T00:00:00Z"}');
INSERT INTO public.audit_events VALUES ('uaa', '01a29203-bf0c-7f17-a775-eabd5595eed0', 'key.created', 1797746048780, 'uaa', 'uaa', '', 'command line', '', 'key', 'key-64mfzrqmibja', '', '', '', '', '', '{"ID":"key-64mfzrqmibja","Algorithm":"RS256","Certificate":"","SignsFrom":"2076-12-07T05:54:08.775673216Z","Expires":"0001-01-01T00:00:00Z","SharesUntil":"0001-01-01T00:00:00Z"}');
INSERT INTO public.clients VALUES ('uaa', 'admin', '', '["$2a$10$fF/ROfLlzDJgnPzrRfuKieWZEVJg4W5i3zbLDSbfNLmPAuCqB1Tey"]', false, '', '', '["client_credentials"]', 'null', '["uaa.none"]', '["uaa.admin","uaa.resource","password.write","scim.userids"]', 'null', 'null', 'null', 0, 0, '', '', '', 'null', 0, 1797746048093, 1797746048093);
INSERT INTO public.clients VALUES ('uaa', 'app', 'Test app', '["$2a$10$TN61Ji8dHVZKqiEJyIOJB.0T/duJZ50yAUHn2vbzN61oKRr4cSEQe"]', false, '', '', '["password","authorization_code","refresh_token"]', '["http://127.0.0.1/cb"]', '["openid","*","*.*"]', '["uaa.none"]', '["true"]', 'null', 'null', 0, 0, '', '', '', 'null', 0, 1797746048095, 1797746048095);
INSERT INTO public.groups VALUES ('uaa', '2f1da0c1-d1ac-4652-acea-ce6747900ce8', 'openid', 'openid', '', '', 0, 1797746048062, 1797746048062);
INSERT INTO public.groups VALUES ('uaa', '98ffd3ac-f4e0-43c8-b369-997ad59cbac6', 'scim.me', 'scim.me', '', '', 0, 1797746048064, 1797746048064);
INSERT INTO public.groups VALUES ('uaa', '53741a60-4724-4803-9f91-fcfc2a16674b', 'password.write', 'password.write', '', '', 0, 1797746048065, 1797746048065);
INSERT INTO public.groups VALUES ('uaa', 'e737b083-2c1b-4dad-b520-7bfd8b8bb1d1', 'scim.userids', 'scim.userids', '', '', 0, 1797746048070, 1797746048070);
INSERT INTO public.groups VALUES ('uaa', 'e0a2a30b-7043-44da-bc38-2d688743d68c', 'uaa.user', 'uaa.user', '', '', 0, 1797746048071, 1797746048071);
INSERT INTO public.groups VALUES ('uaa', 'c0980000-ac66-48b0-bf6a-6e68ad58a298', 'approvals.me', 'approvals.me', '', '', 0, 1797746048071, 1797746048071);
INSERT INTO public.groups VALUES ('uaa', '3a0d3c50-23e4-4abf-bd63-b471956a6b7c', 'oauth.approvals', 'oauth.approvals', '', '', 0, 1797746048072, 1797746048072);
INSERT INTO public.groups VALUES ('uaa', '3950e00d-92b8-412f-ba02-4c7b7dd7c02c', 'profile', 'profile', '', '', 0, 1797746048073, 1797746048073);
INSERT INTO public.groups VALUES ('uaa', '6a8d7126-f8b9-4ca8-b003-c909f4e56ee9', 'roles', 'roles', '', '', 0, 1797746048074, 1797746048074);
INSERT INTO public.groups VALUES ('uaa', 'd93613b9-02a7-49bd-a70f-a7cad93dd963', 'user_attributes', 'user_attributes', '', '', 0, 1797746048075, 1797746048075);
INSERT INTO public.groups VALUES ('uaa', '325ae080-3626-4037-8601-fd122240addc', 'uaa.offline_token', 'uaa.offline_token', '', '', 0, 1797746048076, 1797746048076);
INSERT INTO public.groups VALUES ('uaa', '90531702-d7b6-492c-a89d-16fcb2898829', 'email', 'email', '', '', 0, 1797746048077, 1797746048077);
INSERT INTO public.groups VALUES ('uaa', 'd2f39ddf-d079-4b91-bbf3-bc6ae249b914', 'phone', 'phone', '', '', 0, 1797746048077, 1797746048077);
INSERT INTO public.groups VALUES ('uaa', '2ff6b579-1bc2-41ed-9a61-277a3d4c8358', 'offline_access', 'offline_access', '', '', 0, 1797746048079, 1797746048079);
INSERT INTO public.groups VALUES ('uaa', '0e9c7c6a-dfef-4cbd-978f-7edab08efae1', 'deploy.run', 'deploy.run', '', '', 1, 1797746048088, 1797746048090);
INSERT INTO public.local_logins VALUES ('uaa', 'kim', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae');
INSERT INTO public.local_logins VALUES ('uaa', 'kim@example.com', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae');
INSERT INTO public.providers VALUES ('uaa', '115cc634-eebd-4a21-8827-446da4e04a59', 'ldap', 'ldap', 'ldap', true, 0, true, 'test:1JT1RT0wUa3dVCRe8mgb6CKsRWQTVFaNeTBL7VW+FQUxqOiwT1VYmPAh8jeLIMna58fdr/D5yIfg4GgXxhW1pb5RfjwHK277IaqU7KCpGm+btTTMvk+SWIxJkITiS1VXkUTGdLy5sW/Mpct+15vZ80AvjOLpZQRnqSYsxa7+PyIZDzUpUzR6CwO77Ci6XuYCmsx+hFTQcb40Enbgj6CjHUnn0HqaSxA5ht9sSUGF+YJ7vfKDAGM5P1os0hdUF6DZLN+TH71xrASKiwRFE0Rl8VQgxYonDS1aEQovKssTLVqn6POc0w1eQ9OkCADL0vRjKxsE2suHHI+vqrQ2xS51e+hLEWtVCS8lwaldfcpKyRCdk58+ipwTD9NhWvYsGOJOqgOQ0NZ9qoDaovMEE2lo2mY6O2VTUcUZdayjtSC7sutZzNXC+ToVSy7Q4VxJoRim+6uu0hLk11CWHscl9BLue9nR4vIz4nN/NR7dn78TKfrzPh4Dj8C3m1A1eslNsnAUhuTXIj6AZuDoycHPURbG3vrl4FbdJp9CcIh92BRg2QJFt7M2cImncpe+2J/7NDCxIs3r6Nu/K04XQqx+XzVyS4gI7J4kdHPoGD2Zi2vNW8XfGvHFaPfB0S78AXzoBFgbIL+A23vwvydqLtrW1cZvlyp+nYa9i5aoQeMejVpoaWdt0iqIxidgAAAxSSQNEt1djD5fpAkbL8JAczlpQqswrEFiraD9JuFRDYuyjXgJ9osl+GmfGIlaZqjpPEIv1R7gBssYM7JKs9x879vCJ8Az80avMX0disUiq9b8oPOj4DP2Ph/rqNN45WNUovq4KjMmKB/hzJE2tEc7cjXdMantkJEH4hc6JzNZCs91omahaalzNd1zmYch4ILYn/pWtHlBxInwJknwDyU5TU0DgesWPHVeNPSqHWj8LbWAZMdkH891MoaUVIp4xcs9H9YEOHWCCaNeJnvVIKUml5WfefwiOcyz8mvEazwGC1ZNepO5zVqGNBISeA4Ckc0twgIjWG38MgclSL3DTbbr9OHAMWyaWICoYnz50rjlcrpZCQnAOU486rZPDqBVLOYuYTGN6XPf7kuEqmI9v9ncuIdobX8CQcCai1SeckRF8Xojr5s90QvxBQrDoj2+DdV6kMGQauzJcLgPjrW9IEiG+A1sSmwXj2cqeZ3nHQQGWZoK7KehwJC03GLLEexnU91imEJCMid+uXEGIyQVL+OqYIDpRyDGAWXJodEYBf4kk9ujb9mTNW4ubSg5zze8bEdKPdmLQM9USoBV3ZP5TUKD3AUZL0zRJeR2OBHduQ1OxpzAenInfGIgYvw727r47iyLCUaIc0tdLcUfoUudrugtRCcNYtMPi+3jwXReRNlPPUNq22pHEKkOMq/uvSb/b8smDF1DJskzlmxiDykzX8EHBhpdqfHO4ixdxBQHPJ16d7IayFVp/UaO6s7UpseF900OnV9D/BbbPhXFb7SO9cvGpH71lsslZnEJv0wSdQKkIaZrYSWvatFg1ZnfLgyvif57tbL4GUunssKiLOx+zhvXEeqCwESr84P4L/L7gvsPffQYrXU/iAT3/KidhN3uDZU6FzQkOuCOLAO5wJy/KmQ/xr7ZU9t6HJc3VINGbC8dnsfDhz4GkrGQsKFdoHTzQReJzYt+FH4yc7DkAshBjYrl07fppBoHPJYOmApAEaCaUonOzmTNgpm/Ua9P2N7/7MuOnDUFDJWIc10fWPHrKntav24gcDu4aA25ssKfeHcyk3RaE7D1YLXl660BduSar68zxM7cv/ZfG+qmJV6XfPRjtKNpHQUZ0wVY/mJ6ZI1/Cr+Q/8s7wcSNTjtooemgJaBSm8VFQ3MDSKIV48VKyQT5JjZS55SkwzpdST4ZimyGrzbK+rx3bYyjDucAQjTHPUKUZk27iiCNzR9yAoB96PXD6LXSXepjfsc37zqkGyW/y+O4gPd6bWs29xRNKxTLoOLyBEFM7FznCjVNDCzkMWmaI07F46HzSvZfcf+4Ie84QNo/rCDKpAu8Yg12mtG/eXF5v4oGFxHEP4syFG5S756tjpqGQ6SJ5/r7HiwqdP9Djd2Rz+1e3ToFQAoM29l8CK1WXeWbx688qeEe4X0BsOZYc3d28ZiXK42ZYBTI1exARmyxI9BzwKrMHpmx8KM0Jrj1i5gncs+MHlHK2CRF3DLsGofqpxatvJhT/z52KnF21ysAOgA/MKM+aeS/60rFlH9RwgIVaSZRhvaqM6PL2A6ob9a5pu0P9MtAA0Sxj8ke9sbZPyzEV6SmlxBssYhGYw+axhWLKKJh/REujMnYRBCnOjopf58yqQ8KKZAfZjG22kIsHDbw2Mx+v9itCiMv7QtU72SZawmIqJlcZWkcYGnCZtxyZ10niNRm1woKd82/QZDzwMfM1Zt1gmZQUt/SAK/JUr8BL56DvxOy3oimshMtJR9CzcLp2o+XSeMyITH+fQ', 0, 1797746048058, 1797746048058);
INSERT INTO public.schema_versions VALUES (1, 0, true, '2026-12-20 05:54:07.543947');
INSERT INTO public.schema_versions VALUES (2, 1, true, '2026-12-20 05:54:07.549279');
INSERT INTO public.secrets VALUES ('uaa', '2BF7VLOGG4LZN2L2EXYQSDJQ2L', 'test:f2ksK12UqGVepP6GFgbUtE+WlC/DuCRxK4uWNavS7WZcFDkkfipy+xXo/gs+7e4YctKBAHqW7gqo8ShvAF6AnRvWcoWIhMgAmK1d7vpJXFQ');
INSERT INTO public.signing_keys VALUES ('uaa', 'key-xoihus5pidax', 'RS256', 'test:dmiCpG52tO6xL2G8JO8NRPfk20oJBsBC4GsaOCXq3xfGvLOgi8+GavWtnDOcyf4K02MZfaq6eT3YnOSp4e66kJy1ibyKmRUDOfc2+6m2wXorYYBjIrA9gBWAAfAzsPEBfRDIv9CgX3pl/wIS45Fk//Uq54hAxNbGFoCYQS7HvMaL9tj8LvoZqzZSXf+OQkMtTgKCrByDE98juV4t1Mw3ZseoWClYWr76qOetAumST+KULCZjfJu86aMrwGKGh7aNoqP+rl3r1laRDJKDiB+vn4uMYNu3LWhDKaTk0qiaJVHvxxJWFWta0VMhXceUIdJ50zUux+MJheny5ypI13SDsx7AVf0Uu7UWSAYyr5Gr38753N2lwSFAEbeNZzOVXLvvHgKQSvPfavU9YV5WVR39ph1Nf587ksnemOkzYtkwuSJPyj7McAqOXttRz69LXuiDaozXU6ZIW5Jam+b1K0HsSVqCMdWlML3Soo6QiSEynjd7+ybcrZetueo0x2K8KxaEN+nk34Yzx0Bp0Dy9u//IIAhmiDKgubJEFhuxwKiUOwFpGwL9ikF3MQGHLDMDF8ywrYZdT26oQ5ZhoTyAM1YImzj2SNFOo/MeYOD+VIhpvde1oKj3wrzHhmxmrxlZesi8Fm1AaO0rFBTjCToylXzIfke4NI40Cs4pD76GwBDNKA2sm0jWfSpD+IXHQWONf4qF1BJvXMUpL/dgZgv3uBeNoWrrXKkr4tFI6gLGYgA3NxMawkoOe7TRsFJ1v6dN6MGx956Yr8vjD1tlWRw4yZTK8vMXq3dEpGtTUgESJZf8QagMXFafmO9kQ2Whk4jUnNRM30VWCt2+nxkq1kx7hQrFkU6KVF2FofPB6RrR5u9k9Az1DdJKTuwh8jeGx7AkVYoTxfDsWgxiYBX9IS2DLE8+6EuxHfRzExHW4lWJFJUy0xLIXEoUYsyCPZ7bi8vuDjBQX4nljzM2AxJZwUaXwWz3FXcicfCBjEIavJnCPjijrX1jIbcI2xI3criwMuZJYEXQz+YMpUI4bhEpWG+RwSPV/lGT300hKc4q+3UrjO7iDaQKs0rEQnv8CQA0/HD771SKJCexJebLVyejtGgkncSaBBvIVxqzTPP5Nsj+GwiVt+7C33Du4zP/7tCDnbp0wx+i9Bo4iBuPJKg1jCCswhwsb5hMx4vAsD8fa8EOooJlk1+oWATxhJ8mU5BLAMfJBLca2JXE8H4A6WxggxtGa3v9oPjAeumTeN8PcTIw3bB7V5ViuAeOmmpzS9JBzbhxscVMAp6eqDFfm+zwtblTAeDgRUsSOjamdw5qzaRoSECRdDh2BYgKju12i9jfcvhC9M5/+c1OyPL7zx7NYHi3tcKAfRvquakh7KghEv7fRpsyeVk2/CNvjQ2O+gMoL9itc2D9XJeOtPAHg1KfN1zgKjG8DQEdSl6dJivDqlPKIomtfYQJYj9WCKegl/gjgytay/zpldsZlyvniuEPXi3mb0CopWjUVFMc2TecYJ8+TXYzGuSANPfq3fiL+aGM7U8YqvQOnUkOx7kcIhl44YWeK/v2wtlBCuJZ5N8JvqwnpI75intBkZAKZsP+WLYb0sShdhHiIyTNAuBEfW5C6gQOEEY3t6FYqaFtEjcAJn7mTASALAkmj/PY5pQbR8lQtkcw', '', 1797742448098, 4951346050775, 0);
INSERT INTO public.signing_keys VALUES ('uaa', 'key-64mfzrqmibja', 'RS256', 'test:seWLIcMsI8xHR8Ilk6jMJ1ZxkA3GbStzmMUiXDoMrZTAdHS0AuBMhn+UP7FTrhY6FnDqU0RzzJs6goDUN02yU7OGC7gcyhAB7skW9INDGpQr17b54OviGYOQryq+4ZOgfPAf3w2CRJbdSi5QbL6B+ScC1Wpr4ecScE82EvjIy4fJ3bv/L14WS0yvCuWKUIepLvl440XQup2Npu4/k0ZFqTcXG+0YimRCNSNx9JPYRMCoaL5doeMk2P1983v+vv7Bn+kL1DI8nl6l8qZiB0O8C9HwhvwNZOJ6j8N7cvR0OV6zXefmBlDCttt0PyuuMENpOgZ9Y8bZlVYT9np0JGBM0T9/lda4FmODie65pyKSAG6EFLsadpt9vq8uxY1h4M8d4/DR++booIbB3N1YYRdpqbHpli4NWzUtvrjC9Zt6Z+oYonmbXuPADjtCnfR2AjsWq4yk8/pi7cly5jsr/+l/YlbhPEMur2/V9e/L8X4rn6qWDj/PfdutLHLWdC8vvO9jaBRNGLnKtbvjyFjOfgcOKjJK+ZPrLt6f4CZfgJVO7SYDtbaXi+8vGVlIOKeEaJQyUstudCwtY5adKJOmggAmTnEhuo+/G9rZT0exzyMsztU2wBm2jNtGWnZp4J0V9wIYgyV5890C/jf/88Kv/+sTDSK692sx6wy7RCp4DlFANzVIjVWE3p1ReBrMK8iCzdOtEfbRqYfSdGiiUjNAhTvBt8SJBeEb4AOTFBKN+7SsgiyAIVo//K36JmuxgWMhD1UIbvY4DEDdeIBL/YNwSyTC50FTVoCopV+LJvcHZSU1e4NVdamnqEPZJlStaLZEJKqHKTAE1wBdA3ajJHJIs6aK+7FG96ro4B6a4lDNYlsK2gn8zmjZxt5zzF6I10/2Cb0CC/5CuSf2Oiza/67NhDAVVyKCD+NO0K3mMKcwdj7dbOiz+Bk0uHlXq6rCUmbwBWIpDQq6wrc2kYbzbFHRtVtOspENV6+x9Mq+f1enW1JKALEUgA3PyzFID0sfgP1B+t6DEMav8QMu7R3zGuPX0eCSgGKR7vjoAs+XOTOrljEYCFCXtuYa1ggfNi4Z6RUPRAcnqcnNNOFalsSjluJ03qep6xCe+D4+XoODTYgyP0q+WUV+yM6K53rmzyeUM5Buk2Qgv/ZQQ5XImE6Q6B2VSIzDvEF0V51ljVZ+HOzoofFpN7UwiiX9HsSJ5PLHdRxjS+moBKVEnEYZ5NGFHaZuvtnZDsdLsnOc8T+fGsaxjhJKbj3wV8Y+tG2OkpZiM6YAb/zR6obkAeSDMhTGlL8FykefOTvWKw+bTrdpO0IoM4Ukw0a3J+joZW1eanV/0Zu+jsqc6yqSvq47+EBYyqr0EsWTVKvyeyL3f6/UCEDwDuy3qUTSeGienUSnAdcg6/ZoL7l5kO+RRMK36uGLzAhXdbKUoa0B/030dPMsBy4/wryBHQMuzf7ZyNcwfSvIfE2jeD2n6cQAis+rUnA+5JUZoJbOGnDe3U/RiaKc/zdNj1HBwZ7l1+USmt4/OSR+DE0FGLduM527niA6kiYUTY8nQ/ErEXemgvaMMHtpx9n3MKZhglfsCw8XYMUNNIOTUwCORbecOZd+a9U250atq1EL/TQcufEqlK6XutM6Ouw6CeSKPbdq4/BuLwREgTZX+3bK', '', 3374546048775, 0, 0);
INSERT INTO public.tokens VALUES ('uaa', '04a933f1277afce3f1fef3c389b0b6880e4e0dd4a979e7de75f29a82fb80a566', '5af156081b1b2ad1aa75436b8e30b3ae', 'app', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', true, true, '{"id":"5af156081b1b2ad1aa75436b8e30b3ae","type":"password","client":"app","scopes":["approvals.me","deploy.run","email","oauth.approvals","offline_access","openid","password.write","phone","profile","roles","scim.me","scim.userids","uaa.offline_token","uaa.user","user_attributes"],"audience":["app","approvals","deploy","oauth","openid","password","scim","uaa"],"revSig":"86ea640bf2584798f95f9f54","user":"ae87dbd5-4df9-4e23-b80a-5cf7af58ceae","origin":"uaa","authTime":1797746048}', 1797746048000, 3374546048000, 0);
INSERT INTO public.user_details VALUES ('uaa', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', 'emails', 0, 'kim@example.com', 'work', true);
INSERT INTO public.user_memberships VALUES ('uaa', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', '0e9c7c6a-dfef-4cbd-978f-7edab08efae1', 'uaa');
INSERT INTO public.users VALUES ('uaa', 'ae87dbd5-4df9-4e23-b80a-5cf7af58ceae', 'uaa', 'kim', 'kim', 'kim@example.com', 'kim@example.com', 'Kim', 'Lee', '', '', true, true, false, '', '{}', '', NULL, '', '', 'null', 'null', 'null', '$2a$10$XG.amC8utCT7NVLcGu/ogOQsdcKB6miu7ZEyJOQfmsqLND7F.IFDy', 1797746048080, false, 'S6DL4YFW4G3XOTIQJFXZKDQKEA', 1797746048362, 0, 0, 0, 1797746048080, 1797746048080);
INSERT INTO public.zones VALUES ('uaa', '', 'uaa', 'The default zone', true, '{"defaultGroups":["openid","scim.me","password.write","scim.userids","uaa.user","approvals.me","oauth.approvals","profile","roles","user_attributes","uaa.offline_token","email","phone","offline_access"],"allowedGroups":null,"passwordPrompt":"Password","logoutRedirect":"/login","tokens":{"accessLifetime":1576800000000000000,"refreshLifetime":1576800000000000000},"lockout":{"afterFailures":5,"window":1200000000000,"period":300000000000},"passwords":{"maxLength":255}}', 0, 1797746048053, 1797746048053);
SELECT pg_catalog.setval('public.schema_versions_id_seq', 2, true);
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_pkey PRIMARY KEY (zone_id, user_id, client_id, scope);
ALTER TABLE ONLY public.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (zone_id, created, id);
ALTER TABLE ONLY public.clients
    ADD CONSTRAINT clients_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.codes
    ADD CONSTRAINT codes_pkey PRIMARY KEY (zone_id, digest);
ALTER TABLE ONLY public.connected_accounts
    ADD CONSTRAINT connected_accounts_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.connected_accounts
    ADD CONSTRAINT connected_accounts_zone_id_user_id_service_id_key UNIQUE (zone_id, user_id, service_id);
ALTER TABLE ONLY public.connected_services
    ADD CONSTRAINT connected_services_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.deleted_accounts
    ADD CONSTRAINT deleted_accounts_pkey PRIMARY KEY (zone_id, origin, account_id, name_key);
ALTER TABLE ONLY public.external_group_mapping
    ADD CONSTRAINT external_group_mapping_pkey PRIMARY KEY (zone_id, key_digest, origin, group_id);
ALTER TABLE ONLY public.group_memberships
    ADD CONSTRAINT group_memberships_pkey PRIMARY KEY (zone_id, member_id, group_id, origin);
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_zone_id_name_key_key UNIQUE (zone_id, name_key);
ALTER TABLE ONLY public.imports
    ADD CONSTRAINT imports_pkey PRIMARY KEY (zone_id, kind, source_id);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (zone_id, user_id);
ALTER TABLE ONLY public.local_logins
    ADD CONSTRAINT local_logins_pkey PRIMARY KEY (zone_id, login_key);
ALTER TABLE ONLY public.login_failures
    ADD CONSTRAINT login_failures_pkey PRIMARY KEY (zone_id, counter, id);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.providers
    ADD CONSTRAINT providers_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.providers
    ADD CONSTRAINT providers_zone_id_origin_key UNIQUE (zone_id, origin);
ALTER TABLE ONLY public.request_counts
    ADD CONSTRAINT request_counts_pkey PRIMARY KEY (zone_id, counter);
ALTER TABLE ONLY public.revocations
    ADD CONSTRAINT revocations_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.schema_versions
    ADD CONSTRAINT schema_versions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secrets
    ADD CONSTRAINT secrets_pkey PRIMARY KEY (zone_id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (zone_id, digest);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.tickets
    ADD CONSTRAINT tickets_pkey PRIMARY KEY (zone_id, purpose, digest);
ALTER TABLE ONLY public.tickets
    ADD CONSTRAINT tickets_zone_id_purpose_holder_key UNIQUE (zone_id, purpose, holder);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.user_details
    ADD CONSTRAINT user_details_pkey PRIMARY KEY (zone_id, user_id, attribute, "position");
ALTER TABLE ONLY public.user_memberships
    ADD CONSTRAINT user_memberships_pkey PRIMARY KEY (zone_id, member_id, group_id, origin);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (zone_id, id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_zone_id_account_id_account_origin_origin_key UNIQUE (zone_id, account_id, account_origin, origin);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_zone_id_name_key_origin_key UNIQUE (zone_id, name_key, origin);
ALTER TABLE ONLY public.zone_names
    ADD CONSTRAINT zone_names_pkey PRIMARY KEY (kind, name);
ALTER TABLE ONLY public.zones
    ADD CONSTRAINT zones_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.zones
    ADD CONSTRAINT zones_subdomain_key UNIQUE (subdomain);
CREATE INDEX approvals_by_client ON public.approvals USING btree (zone_id, client_id);
CREATE INDEX approvals_by_expiry ON public.approvals USING btree (expires);
CREATE INDEX audit_events_by_actor ON public.audit_events USING btree (zone_id, COALESCE(NULLIF(actor_user_id, ''::text), actor_client_id) COLLATE "C", created, id);
CREATE INDEX audit_events_by_name ON public.audit_events USING btree (zone_id, target_key, created, id);
CREATE INDEX audit_events_by_target ON public.audit_events USING btree (zone_id, target_id, created, id);
CREATE INDEX audit_events_by_type ON public.audit_events USING btree (zone_id, type, created, id);
CREATE INDEX codes_by_expiry ON public.codes USING btree (expires);
CREATE INDEX codes_by_holder ON public.codes USING btree (zone_id, user_id, client_id);
CREATE INDEX connected_accounts_by_service ON public.connected_accounts USING btree (zone_id, service_id);
CREATE INDEX deleted_accounts_by_name ON public.deleted_accounts USING btree (zone_id, origin, name_key);
CREATE INDEX external_group_mapping_by_group ON public.external_group_mapping USING btree (zone_id, group_id);
CREATE INDEX group_memberships_by_group ON public.group_memberships USING btree (zone_id, group_id, member_id);
CREATE INDEX groups_by_created ON public.groups USING btree (zone_id, created, id);
CREATE INDEX groups_by_external_id ON public.groups USING btree (zone_id, substr(external_id, 1, 200));
CREATE INDEX local_logins_by_user ON public.local_logins USING btree (zone_id, user_id);
CREATE INDEX login_failures_by_expiry ON public.login_failures USING btree (expires);
CREATE INDEX outbox_by_due ON public.outbox USING btree (queue, due);
CREATE INDEX outbox_by_expiry ON public.outbox USING btree (expires);
CREATE INDEX request_counts_by_expiry ON public.request_counts USING btree (expires);
CREATE INDEX revocations_by_expiry ON public.revocations USING btree (expires);
CREATE INDEX sessions_by_expiry ON public.sessions USING btree (expires);
CREATE INDEX tickets_by_expiry ON public.tickets USING btree (expires);
CREATE INDEX tokens_by_client ON public.tokens USING btree (zone_id, client_id);
CREATE INDEX tokens_by_expiry ON public.tokens USING btree (expires);
CREATE INDEX tokens_by_grant ON public.tokens USING btree (zone_id, grant_id);
CREATE INDEX tokens_by_holder ON public.tokens USING btree (zone_id, user_id, client_id);
CREATE INDEX user_details_by_value ON public.user_details USING btree (zone_id, attribute, substr(value_key, 1, 200));
CREATE INDEX user_memberships_by_group ON public.user_memberships USING btree (zone_id, group_id, member_id);
CREATE INDEX users_by_created ON public.users USING btree (zone_id, created, id);
CREATE INDEX users_by_email ON public.users USING btree (zone_id, email_key);
CREATE INDEX users_by_external_id ON public.users USING btree (zone_id, substr(external_id, 1, 200));
CREATE INDEX users_by_name ON public.users USING btree (zone_id, name_key, id, email_key);
CREATE INDEX users_by_zone ON public.users USING btree (zone_id);
CREATE INDEX zone_names_by_zone ON public.zone_names USING btree (zone_id);
CREATE UNIQUE INDEX zones_by_folded_id ON public.zones USING btree (lower(id));
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_zone_id_client_id_fkey FOREIGN KEY (zone_id, client_id) REFERENCES public.clients(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_zone_id_user_id_fkey FOREIGN KEY (zone_id, user_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.clients
    ADD CONSTRAINT clients_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.connected_accounts
    ADD CONSTRAINT connected_accounts_zone_id_service_id_fkey FOREIGN KEY (zone_id, service_id) REFERENCES public.connected_services(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.connected_accounts
    ADD CONSTRAINT connected_accounts_zone_id_user_id_fkey FOREIGN KEY (zone_id, user_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.connected_services
    ADD CONSTRAINT connected_services_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.deleted_accounts
    ADD CONSTRAINT deleted_accounts_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.external_group_mapping
    ADD CONSTRAINT external_group_mapping_zone_id_group_id_fkey FOREIGN KEY (zone_id, group_id) REFERENCES public.groups(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.group_memberships
    ADD CONSTRAINT group_memberships_zone_id_group_id_fkey FOREIGN KEY (zone_id, group_id) REFERENCES public.groups(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.group_memberships
    ADD CONSTRAINT group_memberships_zone_id_member_id_fkey FOREIGN KEY (zone_id, member_id) REFERENCES public.groups(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.imports
    ADD CONSTRAINT imports_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_zone_id_user_id_fkey FOREIGN KEY (zone_id, user_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.local_logins
    ADD CONSTRAINT local_logins_zone_id_user_id_fkey FOREIGN KEY (zone_id, user_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.providers
    ADD CONSTRAINT providers_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.user_details
    ADD CONSTRAINT user_details_zone_id_user_id_fkey FOREIGN KEY (zone_id, user_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.user_memberships
    ADD CONSTRAINT user_memberships_zone_id_group_id_fkey FOREIGN KEY (zone_id, group_id) REFERENCES public.groups(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.user_memberships
    ADD CONSTRAINT user_memberships_zone_id_member_id_fkey FOREIGN KEY (zone_id, member_id) REFERENCES public.users(zone_id, id) ON DELETE CASCADE;
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.zone_names
    ADD CONSTRAINT zone_names_zone_id_fkey FOREIGN KEY (zone_id) REFERENCES public.zones(id) ON DELETE CASCADE;
