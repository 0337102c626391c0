# yaml-language-server: $schema=../schema/spec.schema.json
# Copier A > A > copier B > B, with CPU to spare (thesis §7.3.1).
title: 'Figure 7.6: Two clients at different priorities'
labels:
  A: Client A
  B: Client B
system:
  clients:
    A: { priority: 97 }
    # The text says that the queues are equal; the name of the measured file says 32.
    B: { priority: 95, queues: { rx_used: 32 } }
traffic: { precision_pct: 1 }
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    figure: '7.6a'
    title: 'Figure 7.6a: Throughput and CPU utilisation'
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The text says that the queues are equal. B's RxU is 32 here, as in the name of the measured file.
  - type: rtt
    figure: '7.6b'
    title: 'Figure 7.6b: Round-trip time and CPU utilisation'
    range: { x: [0, 500], y: [0, 2000], cpu: [0, 100] }
    note: >-
      At 100 Mb/s the RTT is mostly the test bed's, which varied between runs, so the model can be off by 30% there.
measured:
  default: { file: 'client{client}_AgtB_RxU32.ipbench', use: check }
expect:
  - claim: B's throughput is unaffected by its lower priority
    source: §7.3.1
    metric: throughput_mbps
    where: { client: B }
    relative_to: { client: A }
    about: 1
    tolerance_pct: 3
  - claim: A has the lower latency once the clients contend
    source: §7.3.1
    figure: '7.6b'
    metric: rtt_median_us
    where: { client: A, traffic.load_mbps: [200, 300, 400, 500] }
    relative_to: { client: B }
    at_most: 1
