# yaml-language-server: $schema=../schema/spec.schema.json
# The copier keeps a client from seeing other clients' packets. A trusted client can do without, and read
# the shared Rx buffers itself. The i.MX8MM saved about 14% of its CPU that way; the MaaXBoard has not been tried.
title: What the copier costs
labels:
  with-copier: With a copier
  no-copier: Without a copier
platform: maaxboard
system:
  protocol: upstream
  clients: { A: {} }
traffic: { precision_pct: 1 }
variants:
  with-copier: {}
  no-copier: { system.clients.A.copier: none }
sweep:
  traffic.load_mbps: [50, 100, 300, 500, 700, 900]
expect:
  - claim: Without the copier, the same load takes at least a twentieth less CPU
    metric: cpu_pct
    where: { variant: no-copier }
    relative_to: { variant: with-copier }
    at_most: 0.95
  - claim: A light load spends less time on the board
    metric: board_median_us
    where: { variant: no-copier, traffic.load_mbps: 50 }
    relative_to: { variant: with-copier }
    at_most: 0.9
