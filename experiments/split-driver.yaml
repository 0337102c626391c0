# yaml-language-server: $schema=../schema/spec.schema.json
# What a second driver thread costs, with everything on one core (thesis §7.4.3).
title: 'Figure 7.15: The two-threaded driver'
labels:
  one-driver: One driver thread
  two-drivers: Two driver threads
system: { kernel: smp }
traffic: { precision_pct: 1 }
variants:
  one-driver: {}
  two-drivers: { system.tx_driver: { priority: 102 } }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
charts:
  - type: throughput
    figure: '7.15'
    title: 'Figure 7.15: Throughput and CPU utilisation with one driver thread and two'
    range: { x: [0, 1000], y: [0, 1000], cpu: [0, 100] }
measured:
  one-driver: SMP_single_core.ipbench
  two-drivers: { file: plotted-values.csv, figure: '7.15', series: split-driver }
expect:
  - claim: Both reach wire speed
    source: §7.4.3
    metric: throughput_mbps
    where: { traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: At low load the second thread costs little
    source: §7.4.3
    metric: cpu_pct
    where: { variant: two-drivers, traffic.load_mbps: 100 }
    relative_to: { variant: one-driver }
    about: 1
    tolerance_pct: 5
  - claim: At high load it costs about 6% more
    source: §7.4.3
    metric: cpu_pct
    where: { variant: two-drivers, traffic.load_mbps: 1000 }
    relative_to: { variant: one-driver }
    about: 1.06
    tolerance_pct: 4
