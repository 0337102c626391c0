# yaml-language-server: $schema=../../schema/spec.schema.json
# In Figure 7.7, B starves A by holding the shared Rx buffers. Which RxU for B protects A, and costs B
# neither throughput nor more waiting than it must?
title: The RxU size that protects A in Figure 7.7
on_purpose: [queue-sizes]
system:
  clients:
    A: { priority: 97, work: 10 }
    B: { priority: 95, work: 10 }
traffic: { load_mbps: 500 }
sweep:
  system.clients.B.queues.rx_used: [2, 4, 8, 16, 32, 64, 128, 256, 512]
search:
  require:
    - { client: B, metric: throughput_mbps, at_least: 170 }
    - { client: A, metric: throughput_mbps, at_least: 470 }
    - { client: A, metric: rtt_p99_us, at_most: 2000 }
  minimise: { client: B, metric: rtt_p99_us }
