# Untried with a container engine. Set FOOTFALL_ADMIN_TOKEN, then in this folder:
#   docker compose up single                 one server, on http://127.0.0.1:8080
#   docker compose --profile cluster up proxy   three nodes on three NATS servers, on https://HOST,
#                                            with a certificate and its key in footfall.pem
x-footfall: &footfall
  build: { context: .., dockerfile: deploy/Dockerfile }
  image: footfall
  environment:
    FOOTFALL_ADMIN_TOKEN: ${FOOTFALL_ADMIN_TOKEN:?set it to a long random text}
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s

x-node: &node
  <<: *footfall
  profiles: [cluster]
  depends_on: [nats-1, nats-2, nats-3]

x-nats: &nats
  image: nats:2.9
  profiles: [cluster]
  restart: unless-stopped

x-servers: &servers nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
x-routes: &routes nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222

services:
  single:
    <<: *footfall
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["worlds:/var/lib/footfall"]

  node-1:
    <<: *node
    command: [--cluster, *servers, --advertise, "http://node-1:8080"]
  node-2:
    <<: *node
    command: [--cluster, *servers, --advertise, "http://node-2:8080"]
  node-3:
    <<: *node
    command: [--cluster, *servers, --advertise, "http://node-3:8080"]

  nats-1:
    <<: *nats
    command: [-js, -sd, /data, -n, nats-1, --cluster_name, footfall, --cluster, "nats://0.0.0.0:6222", --routes, *routes]
    volumes: ["nats-1:/data"]
  nats-2:
    <<: *nats
    command: [-js, -sd, /data, -n, nats-2, --cluster_name, footfall, --cluster, "nats://0.0.0.0:6222", --routes, *routes]
    volumes: ["nats-2:/data"]
  nats-3:
    <<: *nats
    command: [-js, -sd, /data, -n, nats-3, --cluster_name, footfall, --cluster, "nats://0.0.0.0:6222", --routes, *routes]
    volumes: ["nats-3:/data"]

  proxy:
    image: haproxy:2.6
    profiles: [cluster]
    depends_on: [node-1, node-2, node-3]
    restart: unless-stopped
    ports: ["443:8443"]
    environment:
      FOOTFALL_NOT_ROOT: "yes"
      FOOTFALL_BIND: ":8443"
      FOOTFALL_NODE_1: node-1:8080
      FOOTFALL_NODE_2: node-2:8080
      FOOTFALL_NODE_3: node-3:8080
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
      - ./footfall.pem:/etc/haproxy/footfall.pem:ro

volumes:
  worlds:
  nats-1:
  nats-2:
  nats-3:
