# yaml-language-server: $schema=../schema/spec.schema.json
# What a Tx copier with all its checks costs (thesis §7.5).
title: 'Figure 7.19: The Tx copy component'
labels:
  without: Without a Tx copier
  with-copier: With a Tx copier
traffic: { precision_pct: 1 }
variants:
  without: {}
  with-copier: { system.clients.A.tx_copier: { checks: [metadata, headers, copy] } }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
charts:
  - type: throughput
    figure: '7.19'
    title: 'Figure 7.19: Throughput and CPU utilisation with and without the Tx copier'
    range: { x: [0, 1000], y: [0, 1000], cpu: [0, 100] }
measured:
  without: 5-comp.ipbench
  with-copier: { file: plotted-values.csv, figure: '7.19', series: tx-copy }
expect:
  - claim: Both reach wire speed
    source: §7.5
    metric: throughput_mbps
    where: { traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: The copier adds about 17% at wire speed
    source: §7.5
    metric: cpu_pct
    where: { variant: with-copier, traffic.load_mbps: 1000 }
    relative_to: { variant: without }
    about: 1.17
    tolerance_pct: 5
  - claim: It adds about 18% at 100 Mb/s
    source: §7.5
    metric: cpu_pct
    where: { variant: with-copier, traffic.load_mbps: 100 }
    relative_to: { variant: without }
    about: 1.18
    tolerance_pct: 5
    known_miss: the model's wake-ups are cheap everywhere but in the driver
