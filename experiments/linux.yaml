# yaml-language-server: $schema=../schema/spec.schema.json
# The i.MX8MM has been measured twice under Linux, and the two differ by more than any cost explains.
title: sDDF beside stock Linux and the thesis's
labels:
  sddf: sDDF
  stock: Stock Linux
  stock-two-cores: 'Stock Linux, two cores'
  thesis: "The thesis's Linux"
traffic: { precision_pct: 1 }
variants:
  sddf: {}
  stock: { system: { stack: linux, linux: stock } }
  stock-two-cores: { system: { stack: linux, linux: stock, cores: 2 } }
  thesis: { system.stack: linux, traffic.generators: 10 }
sweep:
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }
measured:
  stock: { file: linux-one-core.csv, from_mbps: 100 }
  stock-two-cores: { file: linux-two-cores.csv, from_mbps: 100 }
expect:
  - claim: At a light load, stock Linux takes about half the CPU of the thesis's
    metric: cpu_pct
    where: { variant: stock, traffic.load_mbps: 100 }
    relative_to: { variant: thesis }
    about: 0.5
    tolerance_pct: 20
  - claim: sDDF takes less CPU than stock Linux at every load
    metric: cpu_pct
    where: { variant: sddf }
    relative_to: { variant: stock }
    at_most: 1
  - claim: On one core, stock Linux delivers less as the overload grows
    metric: throughput_mbps
    where: { variant: stock, traffic.load_mbps: 1000 }
    relative_to: { traffic.load_mbps: 700 }
    at_most: 0.97
