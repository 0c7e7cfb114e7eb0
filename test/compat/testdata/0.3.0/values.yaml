# Every value that 0.3.0 adds, given on top of those of 0.2.0.
httpRoute:
  timeouts: {request: 1h}
operator: {host: admin.example.com}
tenant_template: {hosts: ["{id}.docks.example.com"]}
tenantHosts: ["*.example.org"]
services: {tenants: {replicas: 1}}
