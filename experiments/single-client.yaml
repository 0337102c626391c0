# yaml-language-server: $schema=../schema/spec.schema.json
# One echo client on one core: sDDF against Linux (thesis §7.1).
title: 'Figure 7.3: One client, sDDF against Linux'
labels:
  sddf: sDDF
  linux: Linux
traffic: { precision_pct: 1 }
variants:
  sddf: {}
  linux: { system.stack: linux, traffic.generators: 10 }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
charts:
  - type: throughput
    figure: '7.3a'
    title: 'Figure 7.3a: Throughput and CPU utilisation'
    range: { x: [0, 1000], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The printed figure is of an earlier run, in which sDDF takes 97% of the CPU at wire speed. The text, and Figures
      7.11 and 7.19, use a later run, with 82.6%. The model follows the later one. Its Linux levels off about 4% too
      low.
  - type: rtt
    figure: '7.3b'
    title: 'Figure 7.3b: Round-trip time'
    range: { x: [0, 1000], y: [0, 10000] }
    note: >-
      In overload the model's Linux takes over 10 ms, just above the axis, and about an eighth longer than was measured.
      At 100 Mb/s the RTT is mostly the test bed's, which varied between runs, so the model can be off by 30% there.
measured:
  sddf: 5-comp.ipbench
  linux: 6.1.1-linux.ipbench
expect:
  - claim: sDDF saturates the wire
    source: §7.1
    metric: throughput_mbps
    where: { variant: sddf, traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: Linux levels off at about 650 Mb/s
    source: §7.1
    metric: throughput_mbps
    where: { variant: linux, traffic.load_mbps: [700, 800, 900, 1000] }
    about: 650
    tolerance_pct: 5
  - claim: "sDDF's CPU use is sub-linear: nine times the load takes far less than nine times the CPU"
    source: §7.1
    metric: cpu_pct
    where: { variant: sddf, traffic.load_mbps: 900 }
    relative_to: { traffic.load_mbps: 100 }
    at_most: 7
  - claim: sDDF uses less CPU than Linux at every load
    source: §7.1
    metric: cpu_pct
    where: { variant: sddf }
    relative_to: { variant: linux }
    at_most: 1
  - claim: sDDF's RTT is below Linux's at every load
    source: §7.1
    figure: '7.3b'
    metric: rtt_median_us
    where: { variant: sddf }
    relative_to: { variant: linux }
    at_most: 1
