# yaml-language-server: $schema=../schema/spec.schema.json
# A control client with a light load shares a core with a bulk one. Evenly paced traffic hides what the bulk
# client's bursts do to the other's tail. No board has been measured with bursts: these are the model's predictions.
title: A latency-sensitive client beside a bursty one
labels:
  paced: Paced
  bursts: Bursts
  bursts-bulk-first: 'Bursts, at the higher priority'
  system.clients.bulk.load_mbps: Bulk load
  bulk: Bulk client
  control: Control client
on_purpose: [extrapolation]
platform: maaxboard
system:
  protocol: upstream
  clients:
    control: { priority: 97, load_mbps: 20, generators: 1, arrivals: poisson }
    bulk: { priority: 95, work_cycles: 4000, generators: 1 }
traffic: { samples: 5000 }
variants:
  paced: {}
  bursts: { system.clients.bulk: { arrivals: bursts, burst_packets: 128 } }
  bursts-bulk-first:
    { system.clients.bulk: { arrivals: bursts, burst_packets: 128, priority: 98, copier.priority: 98 } }
sweep:
  system.clients.bulk.load_mbps: [100, 200, 400]
charts:
  - { type: percentiles, title: "The control client's RTT, by percentile", where: { client: control } }
  - { type: throughput }
expect:
  - claim: Bursts add at least a third to the control client's p99 on the board, at the same mean load
    metric: board_p99_us
    where: { variant: bursts, client: control }
    relative_to: { variant: paced }
    at_least: 1.33
  - claim: It is worse again where the bulk client has the higher priority
    metric: board_p99_us
    where: { variant: bursts-bulk-first, client: control }
    relative_to: { variant: bursts }
    at_least: 1.5
