# yaml-language-server: $schema=../schema/spec.schema.json
# sDDF's ixgbe driver at 10 Gb/s. Upstream sees UDP fill the link, and TCP reach only 2 to 4 Gb/s (sDDF's pull request 702).
title: UDP and TCP at 10 Gb/s
description: >-
  No sweep of this machine is public, so its platform is an estimate. The TCP variants ask whether the timer, which takes
  60,000 cycles to set, or the window would explain what upstream sees.
on_purpose: [extrapolation, convergence]
platform: x86-10g

system: { protocol: upstream }
traffic: { precision_pct: 1 }

x-tcp: &tcp { traffic.transport: tcp, system.tcp: tuned }
variants:
  udp: {}
  tcp-stock: { traffic.transport: tcp }
  tcp: { <<: *tcp }
  tcp-cheap-timer: { <<: *tcp, costs.timeout_cycles: 0 }
  tcp-one-connection: { <<: *tcp, traffic.generators: 1 }

sweep:
  traffic.load_mbps: [1000, 2000, 3000, 5000, 7500, 10000]

labels:
  udp: UDP
  tcp-stock: TCP as it ships
  tcp: TCP, tuned
  tcp-cheap-timer: TCP, tuned, with a cheap timer
  tcp-one-connection: TCP, tuned, on one connection

expect:
  - claim: UDP fills the link
    source: sDDF's pull request 702
    metric: throughput_mbps
    where: { variant: udp, traffic.load_mbps: 10000 }
    about: 9571
    tolerance_pct: 1
  - claim: It then takes about 80% of the core, which is the one figure that the platform was scaled to
    source: LionsOS paper, Figure 5a
    metric: cpu_pct
    where: { variant: udp, traffic.load_mbps: 10000 }
    about: 80
    tolerance_pct: 10
  - claim: The window would explain it. TCP as it ships, and one tuned connection, stop at 2 to 3 Gb/s
    metric: throughput_mbps
    where: { variant: [tcp-stock, tcp-one-connection], traffic.load_mbps: 5000 }
    at_least: 1900
    at_most: 3100
  - claim: The timer would not. A cheap one saves CPU, and delivers no more
    metric: throughput_mbps
    where: { variant: tcp-cheap-timer }
    relative_to: { variant: tcp }
    at_most: 1.05
