# A working API on http://marina.localhost with nothing else to set up. Anyone
# who can reach it can sign in as anyone, so keep it off public networks.
tenants:
  - id: trial
    hosts: [marina.localhost]
devProvider:
  enabled: true
mongodb:
  trial:
    enabled: true
ingress:
  tls:
    enabled: false
