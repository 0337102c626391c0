# yaml-language-server: $schema=../schema/spec.schema.json
# How many Tx buffers one client needs for wire speed (thesis §7.3.1).
title: 'Figure 7.9: Transmit queue size'
labels:
  system.clients.A.queues.tx_free: Size of the Tx queues
  system.clients.A.queues.tx_used: Size of the TxU
traffic: { load_mbps: 1000, precision_pct: 1 }
sweep:
  together:
    system.clients.A.queues.tx_free: { from: 2, to: 128, factor: 2 }
    system.clients.A.queues.tx_used: { from: 2, to: 128, factor: 2 }
charts:
  - type: throughput
    figure: '7.9'
    title: 'Figure 7.9: Throughput and CPU against the size of TxU and TxF'
    range: { x: [0, 128], y: [0, 1000], cpu: [0, 100] }
measured:
  default: { file: plotted-values.csv, figure: '7.9', series: tx-queue-size, x: system.clients.A.queues.tx_free }
expect:
  - claim: Queues of 128 reach wire speed
    source: §7.3.1
    metric: throughput_mbps
    where: { system.clients.A.queues.tx_free: 128 }
    about: 957
    tolerance_pct: 1
  - claim: Shorter queues limit the throughput
    source: §7.3.1
    metric: throughput_mbps
    where: { system.clients.A.queues.tx_free: [2, 4, 8, 16, 32, 64] }
    at_most: 940
  - claim: A packet costs fewer cycles at 128 than at 64
    source: §7.3.1
    metric: cycles_per_packet
    where: { system.clients.A.queues.tx_free: 128 }
    relative_to: { system.clients.A.queues.tx_free: 64, system.clients.A.queues.tx_used: 64 }
    at_most: 1
