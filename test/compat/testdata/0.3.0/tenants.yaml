tenants:
  - id: okta
    hosts: [okta.example.com]
    oidc: {issuer: "https://login.example.com/", client_id: marina, subject_claim: [uid, sub]}
    time_zone: Europe/Oslo
operator:
  host: admin.example.com
  public_url: https://admin.example.com
  oidc: {issuer: "https://login.example.com/", client_id: marina-ops}
  roles: {claim: roles, admin: [platform], viewer: [support]}
tenant_template:
  hosts: ["{id}.example.com"]
  public_url: "https://{host}"
  oidc: {issuer: "https://login.example.com/", client_id: docks, required_claims: {organization: "{id}"}}
  roles: {claim: groups, admin: ["/{id}/admins"]}
