# Postern with PostgreSQL and a seeded OpenLDAP, to try on one machine.
#
#   docker compose up --build --wait
#   curl -u app:app-secret http://localhost:8080/oauth/token \
#     -d grant_type=password -d username=alice -d password=alice-password
#
# The admin console is at http://localhost:8080/admin: admin, admin-secret.
#
# The default secrets are public, so the ports are open on loopback only. The
# environment or a .env file overrides them.
name: postern

services:
  postern:
    build: .
    ports:
      - 127.0.0.1:8080:8080
    environment:
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:-database-password}
      LDAP_PASSWORD: ${LDAP_PASSWORD:-search-password}
      ADMIN_SECRET: ${ADMIN_SECRET:-admin-secret}
      APP_SECRET: ${APP_SECRET:-app-secret}
    volumes:
      - ./examples/compose/uaa.yml:/etc/postern/uaa.yml:ro
      # Holds the key to the secrets in the database: keep or remove both volumes.
      - postern:/var/lib/postern
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      postgres:
        condition: service_healthy
      ldap:
        condition: service_healthy
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/healthz"]
      interval: 5s
      timeout: 5s
      retries: 12

  postgres:
    image: postgres:15-alpine
    environment:
      POSTGRES_USER: postern
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:-database-password}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP, as the socket also answers while the database is being created.
      test: [CMD, pg_isready, -q, -h, 127.0.0.1, -U, postern]
      interval: 5s
      timeout: 5s
      retries: 12

  ldap:
    build: examples/compose/ldap
    ports:
      - 127.0.0.1:1389:1389
    environment:
      LDAP_PASSWORD: ${LDAP_PASSWORD:-search-password}
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    healthcheck:
      test: [CMD, ldapwhoami, -x, -H, "ldap://127.0.0.1:1389"]
      interval: 5s
      timeout: 5s
      retries: 12

volumes:
  postern:
  postgres:
