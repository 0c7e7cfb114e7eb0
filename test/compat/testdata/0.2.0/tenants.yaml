# Every key that 0.2.0 added.
tenants:
  - id: north
    hosts: [north.example.com]
    public_url: https://example.com/docks/north/
    units: {weight: t, volume: ft3}
    access: staff
    roles: {claim: resource_access.boats.example.com.roles, admin: [/north/Dock Crew], dispatcher: [a, b], viewer: [staff]}
    oidc:
      issuer: https://login.example.com/realms/north
      discovery_url: http://127.0.0.1:9/realms/north
      client_id: marina
      clients: [integration]
      scopes: [offline_access]
      required_claims: {hd: example.com, email_verified: true, groups: [a, b]}
    same_subs_as: ["https://old.example.com/realms/north"]
    history_days: 30
  - {id: south, hosts: [south.localhost], access: staff, units: {weight: lb}}
