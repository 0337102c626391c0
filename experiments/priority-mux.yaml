# yaml-language-server: $schema=../schema/spec.schema.json
# As Figure 7.13, but the mux serves A first (thesis §7.4.2).
title: 'Figure 7.14: The priority Tx mux'
extends: ./round-robin.yaml
system:
  tx_mux: { policy: priority }
charts:
  - { type: throughput, title: 'Figure 7.14a: Throughput and CPU utilisation' }
  - { type: rtt, title: 'Figure 7.14b: Round-trip time' }
measured:
  default: { file: 'client{client}_tx_priority.ipbench', use: check }
expect:
  - claim: Together the clients reach wire speed
    source: §7.4.2
    metric: throughput_mbps
    where: { traffic.load_mbps: 500 }
    about: 957
    tolerance_pct: 1
  - claim: A has the lower latency once the clients contend
    source: §7.4.2
    metric: rtt_median_us
    where: { client: A, traffic.load_mbps: [300, 400, 500] }
    relative_to: { client: B }
    at_most: 1
  - claim: A's median RTT at wire speed is 1480 µs
    source: §7.4.2
    metric: rtt_median_us
    where: { client: A, traffic.load_mbps: 500 }
    about: 1480
    tolerance_pct: 10
