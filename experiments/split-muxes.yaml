# yaml-language-server: $schema=../schema/spec.schema.json
# The hypothesis that the thesis leaves open beside Figure 7.18: a PD for each mux's used buffers, and one for its
# free ones. The workload is that figure's. The model is known to be off on it, and docs/composition.md says how.
title: Split muxes under four overloaded clients
on_purpose: [convergence, extrapolation]
labels:
  whole: Whole muxes, 4 cores
  split: Split muxes, 6 cores
  moved: Whole muxes on cores of their own, 6 cores
  split-moved: Split muxes on cores of their own, 8 cores
# The thesis's board has four cores. These are as many more of the same.
hardware: { cores: 8 }
system:
  kernel: smp
  driver: { core: 0 }
  rx_mux: { core: 1 }
  tx_mux: { core: 3, policy: round-robin }
  arp: { core: 1 }
  timer: { core: 2 }
  clients:
    '*': { work: 100 }
    A: { core: 0 }
    B: { core: 1 }
    C: { core: 2 }
    D: { core: 3 }
traffic: { samples: 20000 }
variants:
  whole: {}
  split: { system.rx_free_mux: { core: 4 }, system.tx_free_mux: { core: 5 } }
  moved: { system.rx_mux.core: 4, system.tx_mux.core: 5 }
  split-moved:
    { system.rx_mux.core: 4, system.tx_mux.core: 5, system.rx_free_mux: { core: 6 }, system.tx_free_mux: { core: 7 } }
sweep:
  traffic.load_mbps: [100, 150, 200, 250]
charts:
  - { type: throughput, where: { client: total } }
  - { type: cores, where: { variant: [whole, split] } }
expect:
  - claim: Splitting the muxes gains under 5%, as the clients' own work fills the cores
    metric: throughput_mbps
    where: { variant: [split, split-moved], traffic.load_mbps: 250 }
    relative_to: { variant: whole }
    at_least: 0.98
    at_most: 1.05
