# yaml-language-server: $schema=../schema/spec.schema.json
# One component alone on a second core (thesis §7.4).
title: 'Figure 7.12: One component on a core of its own'
labels:
  driver: Driver isolated
  client: Client isolated
  rx-mux: Rx mux isolated
  copier: Copier isolated
system: { kernel: smp }
traffic: { precision_pct: 1 }
variants:
  driver: { system: { driver.core: 1, timer.core: 0, arp.core: 0 } }
  client: { system.clients.A: { core: 1, copier.core: 0 } }
  rx-mux: { system.rx_mux.core: 1 }
  copier: { system.clients.A.copier.core: 1 }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
charts:
  - type: throughput
    figure: '7.12'
    title: 'Figure 7.12: Throughput and CPU utilisation with one component isolated'
    range: { x: [0, 1000], y: [0, 1100], cpu: [0, 110] }
measured:
  driver: driver_multicore_dist.ipbench
  client: client_multicore_dist.ipbench
  rx-mux: { file: rx_mux_multicore_dist.ipbench, use: check }
  copier: { file: copier_multicore_dist.ipbench, use: check }
expect:
  - claim: Every configuration reaches wire speed
    source: §7.4
    metric: throughput_mbps
    where: { traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: Isolating the driver costs the most
    source: §7.4
    metric: cpu_pct
    where: { variant: [client, rx-mux, copier], traffic.load_mbps: 1000 }
    relative_to: { variant: driver }
    at_most: 1
    known_miss: in the model the Rx mux, with its system call for each packet, is the dearest to isolate
  - claim: The four differ by only about 4%
    source: §7.4
    metric: cpu_pct
    where: { variant: [client, rx-mux, copier], traffic.load_mbps: 1000 }
    relative_to: { variant: driver }
    about: 1
    tolerance_pct: 5
