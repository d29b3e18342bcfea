# SPDX-License-Identifier: GPL-2.0-or-later
#
# Three unequal paths from h1 to h2. doc/installing.md says what to try.
#
#             +--------- 20 Mbit/s ---------+
#     h1 --- r1 --- 15 Mbit/s --- r3 ------ r2 --- h2
#             +---- 10 Mbit/s --- r4 -------+
#
# antd reads the rates from the shapers, so no router's configuration has one.
name: antd

topology:
  defaults:
    kind: linux
    image: localhost/antd:latest
    image-pull-policy: Never
    # The image sets up multipath hashing itself. Replies may come by another path.
    sysctls:
      net.ipv4.ip_forward: 1
      net.ipv4.conf.all.rp_filter: 0
      net.ipv4.conf.default.rp_filter: 0
      net.ipv6.conf.all.forwarding: 1

  nodes:
    r1:
      binds:
        - r1.conf:/etc/frr/frr.conf:ro
      # The exporter serves the map and the metrics, which the host finds on its loopback address.
      cmd: sh -c "prometheus-antd-exporter --address 0.0.0.0 & exec /usr/lib/frr/docker-start"
      ports:
        - 127.0.0.1:9199:9199
      exec:
        - tc qdisc replace dev eth1 root tbf rate 20mbit burst 10k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 15mbit burst 10k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10mbit burst 10k latency 50ms
    r2:
      binds:
        - r2.conf:/etc/frr/frr.conf:ro
      exec:
        - tc qdisc replace dev eth1 root tbf rate 20mbit burst 10k latency 50ms
    r3:
      binds:
        - r3.conf:/etc/frr/frr.conf:ro
      exec:
        - tc qdisc replace dev eth1 root tbf rate 15mbit burst 10k latency 50ms
    r4:
      binds:
        - r4.conf:/etc/frr/frr.conf:ro
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10mbit burst 10k latency 50ms
    h1:
      cmd: sleep infinity
      exec:
        - ip address add 198.51.100.2/24 dev eth1
        - ip route add 203.0.113.0/24 via 198.51.100.1
        - ip route add 192.0.2.0/24 via 198.51.100.1
    h2:
      cmd: iperf3 --server
      exec:
        - ip address add 203.0.113.2/24 dev eth1
        - ip route add 198.51.100.0/24 via 203.0.113.1
        - ip route add 192.0.2.0/24 via 203.0.113.1

  # The links between routers have only their IPv6 link-local addresses.
  links:
    - { endpoints: ["r1:eth1", "r2:eth1"], mtu: 1500 }
    - { endpoints: ["r1:eth2", "r3:eth1"], mtu: 1500 }
    - { endpoints: ["r1:eth3", "r4:eth1"], mtu: 1500 }
    - { endpoints: ["r2:eth2", "r3:eth2"], mtu: 1500 }
    - { endpoints: ["r2:eth3", "r4:eth2"], mtu: 1500 }
    - { endpoints: ["r1:eth4", "h1:eth1"], mtu: 1500 }
    - { endpoints: ["r2:eth4", "h2:eth1"], mtu: 1500 }
