# yaml-language-server: $schema=../schema/spec.schema.json
# What the SMP kernel and a second core cost, against Linux on four cores (thesis §7.4).
title: 'Figure 7.11: Multi-core systems'
labels:
  uniprocessor: 'sDDF, uniprocessor'
  smp-one-core: 'sDDF, SMP on one core'
  smp-two-cores: 'sDDF, SMP on two cores'
  linux: 'Linux, four cores'
traffic: { precision_pct: 1 }
variants:
  uniprocessor: {}
  smp-one-core: { system.kernel: smp }
  smp-two-cores: # the driver and Tx mux on core 0, the rest on core 1
    system: { kernel: smp, rx_mux.core: 1, clients.A.core: 1 }
  linux:
    system: { stack: linux, cores: 4 }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
charts:
  - type: throughput
    figure: '7.11'
    title: 'Figure 7.11: Throughput and CPU utilisation of multi-core systems'
    range: { x: [0, 1000], y: [0, 1700], cpu: [0, 170] }
    note: >-
      From 800 Mb/s up, the model gives Linux up to 10% too little CPU.
  - { type: rtt, title: 'Round-trip time of the systems in Figure 7.11' }
  - { type: cores, title: 'Utilisation of each core in Figure 7.11' }
measured:
  uniprocessor: 5-comp.ipbench
  smp-one-core: SMP_single_core.ipbench
  smp-two-cores: SMP_two_cores.ipbench
  linux: linux_multicore.ipbench
expect:
  - claim: Every seL4 system reaches wire speed
    source: §7.4
    metric: throughput_mbps
    where: { variant: [uniprocessor, smp-one-core, smp-two-cores], traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: Linux tops out at about 800 Mb/s
    source: §7.4
    metric: throughput_mbps
    where: { variant: linux, traffic.load_mbps: [900, 1000] }
    about: 800
    tolerance_pct: 5
  - claim: It then uses about 1.6 cores
    source: §7.4
    metric: cpu_pct
    where: { variant: linux, traffic.load_mbps: 900 }
    about: 160
    tolerance_pct: 8
  - claim: 100 Mb/s takes 13.5% of a core on the uniprocessor kernel
    source: §7.4
    metric: cpu_pct
    where: { variant: uniprocessor, traffic.load_mbps: 100 }
    about: 13.5
    tolerance_pct: 10
  - claim: It takes 29.9% on the SMP kernel
    source: §7.4
    metric: cpu_pct
    where: { variant: smp-one-core, traffic.load_mbps: 100 }
    about: 29.9
    tolerance_pct: 10
  - claim: A second core adds about a fifth to that
    source: §7.4
    metric: cpu_pct
    where: { variant: smp-two-cores, traffic.load_mbps: 100 }
    relative_to: { variant: smp-one-core }
    about: 1.2
    tolerance_pct: 10
