# Whoever reaches a Dask port can run code, so every connection must show the key of keys.sh.
distributed:
  comm:
    require-encryption: true
    default-scheme: tls
    tls:
      ca-file: /keys/cluster.pem
      scheduler: {cert: /keys/cluster.pem, key: /keys/cluster.key}
      worker: {cert: /keys/cluster.pem, key: /keys/cluster.key}
      client: {cert: /keys/cluster.pem, key: /keys/cluster.key}
  # Dask opens HTTP ports even without a dashboard. With no routes they serve nothing.
  scheduler: {http: {routes: []}}
  worker: {http: {routes: []}, profile: {enabled: false}}
  # The compiler holds the GIL for seconds at a time, which is no fault.
  admin: {tick: {limit: 2 minutes}}
