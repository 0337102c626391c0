# yaml-language-server: $schema=../schema/spec.schema.json
# Four compute-heavy clients, one to a core, which they share with the driver and muxes (thesis §7.4.3).
title: 'Figures 7.16 to 7.18: Four overloaded clients on four cores'
# On the edge of saturation the queues wander for seconds.
on_purpose: [convergence]
labels:
  one-driver: One driver thread
  two-drivers: Two driver threads
  A: Client A
  B: Client B
  C: Client C
  D: Client D
system:
  kernel: smp
  driver: { core: 0 }
  rx_mux: { core: 1 }
  tx_mux: { core: 3, policy: round-robin }
  # As in the build (lucypa/sDDF 9a8fa15); the thesis does not say.
  arp: { core: 1 }
  timer: { core: 2 }
  clients:
    '*': { work: 100 }
    A: { core: 0 }
    B: { core: 1 }
    C: { core: 2 }
    D: { core: 3 }
traffic: { precision_pct: 1 }
variants:
  one-driver: {}
  two-drivers: { system.tx_driver: { core: 2 } }
sweep:
  traffic.load_mbps: { from: 50, to: 250, step: 50 }
charts:
  - type: throughput
    name: clients
    figure: '7.16'
    title: 'Figure 7.16: Throughput and CPU utilisation'
    where: { variant: one-driver }
    range: { x: [0, 250], y: [0, 1000], cpu: [0, 400] }
  - type: throughput
    name: drivers
    figure: '7.17'
    title: 'Figure 7.17: One driver thread against two'
    where: { client: total }
    range: { x: [0, 250], y: [0, 1000], cpu: [0, 400] }
  - type: cores
    name: cores-one-driver
    figure: '7.18a'
    title: 'Figure 7.18a: Each core, with one driver thread'
    where: { variant: one-driver }
    x: requested_mbps
    range: { x: [0, 1000], y: [0, 1000], cpu: [0, 100] }
  - type: cores
    name: cores-two-drivers
    figure: '7.18b'
    title: 'Figure 7.18b: Each core, with two driver threads'
    where: { variant: two-drivers }
    x: requested_mbps
    range: { x: [0, 1000], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The Tx mux's core is too lightly loaded here, as in Figure 7.18a.
measured:
  one-driver:
    - 'client{client}_multicore_overload.ipbench'
    - { file: plotted-values.csv, figure: '7.18a', series: 'core-{core}' }
  two-drivers: { file: 'client{client}_multicore_overload_2driver.ipbench', use: check }
expect:
  - claim: Each client reaches 200 Mb/s, but no more
    source: §7.4.3
    metric: throughput_mbps
    where: { variant: one-driver, client: [A, B, C, D], traffic.load_mbps: [200, 250] }
    about: 200
    tolerance_pct: 5
  - claim: The two-threaded driver does not help
    source: §7.4.3
    figure: '7.17'
    metric: throughput_mbps
    where: { variant: two-drivers, traffic.load_mbps: 250 }
    relative_to: { variant: one-driver }
    at_most: 1.01
  - claim: Cores 0 and 1 are saturated
    source: §7.4.3
    figure: '7.18a'
    table: cores
    metric: cpu_pct
    where: { variant: one-driver, core: [0, 1], traffic.load_mbps: 250 }
    at_least: 90
  - claim: So is core 3, which has the Tx mux
    source: §7.4.3
    figure: '7.18a'
    table: cores
    metric: cpu_pct
    where: { variant: one-driver, core: 3, traffic.load_mbps: 250 }
    at_least: 90
    known_miss: the cache misses of polling four clients' queues explain only part of what the mux costs there
  - claim: The second thread takes some load off core 0
    source: §7.4.3
    figure: '7.18b'
    table: cores
    metric: cpu_pct
    where: { variant: two-drivers, core: 0, traffic.load_mbps: 250 }
    relative_to: { variant: one-driver }
    at_most: 1
