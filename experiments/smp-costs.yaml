# yaml-language-server: $schema=../schema/spec.schema.json
# What a kernel developer would gain from each of the SMP kernel's costs (thesis §7.4 and §8.1).
title: Where the SMP kernel's cost goes
description: >-
  Each variant takes one of the SMP kernel's costs away, or scales them all. Only their totals were fitted to the thesis's runs,
  so the split among them is only indicative.
on_purpose: [extrapolation]

system: { kernel: smp }
traffic: { precision_pct: 1 }

variants:
  as-fitted: {}
  no-entry: { costs.smp_entry_cycles: 0 }
  no-switch: { costs.smp_switch_cycles: 0 }
  no-ipis: { costs: { ipi_send_cycles: 0, ipi_receive_cycles: 0 } }
  no-misses: { costs: { smp_remote_entry_cycles: 0, smp_remote_kib_cycles: 0 } }
  double:
    {
      costs:
        {
          smp_entry_cycles: 1284,
          smp_switch_cycles: 4260,
          ipi_send_cycles: 680,
          ipi_receive_cycles: 1700,
          smp_remote_entry_cycles: 124,
          smp_remote_kib_cycles: 240,
        },
    }
  half:
    {
      costs:
        {
          smp_entry_cycles: 321,
          smp_switch_cycles: 1065,
          ipi_send_cycles: 170,
          ipi_receive_cycles: 425,
          smp_remote_entry_cycles: 31,
          smp_remote_kib_cycles: 60,
        },
    }
  none:
    {
      costs:
        {
          smp_entry_cycles: 0,
          smp_switch_cycles: 0,
          ipi_send_cycles: 0,
          ipi_receive_cycles: 0,
          smp_remote_entry_cycles: 0,
          smp_remote_kib_cycles: 0,
        },
    }

sweep:
  traffic.load_mbps: [100, 500]
  together: # one core, two and four
    hardware.cores: [1, 2, 4]
    system.rx_mux.core: [0, 1, 1]
    system.clients.A.core: [0, 1, 2]
    system.tx_mux.core: [0, 0, 3]

labels:
  hardware.cores: Cores
  as-fitted: As fitted
  no-entry: No surcharge on an entry
  no-switch: No surcharge on a switch
  no-ipis: Free IPIs
  no-misses: No misses between cores
  double: All doubled
  half: All halved
  none: None of them

charts:
  - { type: line, name: cpu, x: hardware.cores, y: cpu_pct, color: variant, panel: traffic.load_mbps }

expect:
  - claim: On one core at 100 Mb/s, the SMP kernel's costs are about half of all the CPU
    source: §7.4
    metric: cpu_pct
    where: { variant: none, hardware.cores: 1, traffic.load_mbps: 100 }
    relative_to: { variant: as-fitted }
    about: 0.45
    tolerance_pct: 15
  - claim: Most of that is what follows a switch of threads
    metric: cpu_pct
    where: { variant: no-switch, hardware.cores: 1, traffic.load_mbps: 100 }
    relative_to: { variant: as-fitted }
    at_most: 0.7
