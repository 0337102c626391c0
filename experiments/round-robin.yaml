# yaml-language-server: $schema=../schema/spec.schema.json
# The driver and muxes on core 0, and each client with its copier on a core of its own (thesis §7.4.1).
title: 'Figure 7.13: The round-robin Tx mux'
labels:
  A: Client A
  B: Client B
system:
  kernel: smp
  tx_mux: { policy: round-robin }
  # The thesis does not say so, but the build (lucypa/sDDF dee2e1a) had the timer on core 2, and the clients'
  # copy-and-checksum loop left in, with 10 rounds. That build also had a second driver
  # thread with no budget limit, but the measured RTT has the wait for the budget both ways, so it is left out.
  timer: { core: 2 }
  clients:
    '*': { work: 10 }
    A: { core: 1 }
    B: { core: 2 }
traffic: { precision_pct: 1 }
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    figure: '7.13a'
    title: 'Figure 7.13a: Throughput and CPU utilisation'
    range: { x: [0, 500], y: [0, 1500], cpu: [0, 150] }
    note: >-
      Each client does 10 rounds of work on a packet. The text does not say so, but the build that was measured did.
  - type: rtt
    figure: '7.13b'
    title: 'Figure 7.13b: Round-trip time'
    range: { x: [0, 500], y: [0, 2000] }
    note: >-
      At 100 Mb/s the RTT is mostly the test bed's, which varied between runs, so the model can be off by 30% there.
measured:
  default: 'client{client}_tx_round_robin.ipbench'
expect:
  - claim: Together the clients reach wire speed
    source: §7.4.1
    metric: throughput_mbps
    where: { traffic.load_mbps: 500 }
    about: 957
    tolerance_pct: 1
  - claim: Both have the same latency
    source: §7.4.1
    figure: '7.13b'
    metric: rtt_median_us
    where: { client: A }
    relative_to: { client: B }
    about: 1
    tolerance_pct: 5
  - claim: 100 Mb/s each takes 63% of a core
    source: §7.4.1
    metric: cpu_pct
    where: { traffic.load_mbps: 100 }
    about: 63
    tolerance_pct: 10
