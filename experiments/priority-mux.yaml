# yaml-language-server: $schema=../schema/spec.schema.json
# As Figure 7.13, but the mux serves A first (thesis §7.4.2).
title: 'Figure 7.14: The priority Tx mux'
extends: ./round-robin.yaml
system:
  tx_mux: { policy: priority }
charts:
  - type: throughput
    figure: '7.14a'
    title: 'Figure 7.14a: Throughput and CPU utilisation'
    range: { x: [0, 500], y: [0, 1500], cpu: [0, 150] }
  - type: rtt
    figure: '7.14b'
    title: 'Figure 7.14b: Round-trip time'
    range: { x: [0, 500], y: [0, 2000] }
    note: >-
      At 100 Mb/s the RTT is mostly the test bed's, which varied between runs, so the model can be off by 30% there.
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
    figure: '7.14b'
    metric: rtt_median_us
    where: { client: A, traffic.load_mbps: [300, 400, 500] }
    relative_to: { client: B }
    at_most: 1
  - claim: A's median RTT at wire speed is 1480 µs
    source: §7.4.2
    figure: '7.14b'
    metric: rtt_median_us
    where: { client: A, traffic.load_mbps: 500 }
    about: 1480
    tolerance_pct: 10
