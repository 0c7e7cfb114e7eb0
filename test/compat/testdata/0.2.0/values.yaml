# Every value that 0.2.0 added, given on top of those of 0.1.0.
tenants:
  - id: north_1
    hosts: [north.example.com, "*"]
    public_url: https://north.example.com/docks/north
    units: {weight: kg, volume: m3}
    access: staff
    roles: {claim: roles, admin: [chief], dispatcher: [dispatch], viewer: [staff]}
    oidc:
      issuer: https://login.example.com/
      discovery_url: http://login.auth:8080/
      client_id: north
      clients: [integration]
      scopes: [offline_access]
      required_claims: {hd: example.com, email_verified: true, groups: [a, b]}
    same_subs_as: ["https://old.example.com/"]
    history_days: 30
trustedCAs: {configMap: authorities, secret: more-authorities}
webhookAllow: [10.1.0.0/16]
defaults: {serviceAnnotations: {a: b}}
services:
  events: {enabled: true, replicas: 1}
