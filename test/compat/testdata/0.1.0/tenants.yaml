# Every key of the first release, and the spellings that it let pass.
tenants:
  - &north
    id: north_1
    hosts: [North.Example.COM., under_score.localhost, 127.0.0.1, "::1"]
    public_url: HTTPS://North.Example.com:8443/
    profile: marina-2020
    access: members
    oidc:
      issuer: https://login.example.com/realms/north/
      audiences: [north, 42]
      client_id: 012345678901234567890123
      client_secret_env: NORTH_SECRET
    cors_origins: [https://app.example.com/, "http://localhost:3000", "*"]
    rate: {per_second: 200, burst: "400", per_client: 20}
    quotas: {boats: 1, loads: 2147483647}
  # It shares the issuer and the client of the first.
  - <<: *north
    id: 2
    hosts: [" padded.example.com ", twice.example.com, twice.example.com]
    access: documented
  - id: a-name-of-sixty-three-characters-which-is-the-most-that-it-took
    hosts: ["*"]
    oidc: {issuer: "http://127.0.0.1:9/", client_id: marina, client_secret_file: /not/there/yet}
    cors_origins: []
    rate: {}
    quotas: {}
  - id: tokens-only
    hosts: [api.example.com]
    oidc: {issuer: "https://accounts.google.com", audiences: [api]}
  - {id: development, hosts: [localhost], rate: {per_client: 1}}
