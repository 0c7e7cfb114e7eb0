tenants:
  - id: okta
    hosts: [okta.example.com]
    oidc: {issuer: "https://login.example.com/", client_id: marina, subject_claim: [uid, sub]}
    time_zone: Europe/Oslo
