# yaml-language-server: $schema=../schema/spec.schema.json
# The swap of the Tx mux in the LionsOS paper (Heiser and others, 2025, §6.3.1), and then ever slower swaps.
title: Swapping the Tx policy while running
on_purpose: [extrapolation]
platform: maaxboard

system:
  protocol: upstream
  clients: { A: { load_mbps: 300 }, B: { load_mbps: 550 } }

traffic: { duration_ms: 300, interval_ms: 10 }
events:
  limit:
    at_ms: 100
    set: { system.tx_mux.policy: bandwidth, system.clients.B.limit_mbps: 200 }

sweep:
  events.limit.cost_us: [17, 1000, 2000, 3000, 4000, 6000, 10000]

labels:
  events.limit.cost_us: Cost of the swap

expect:
  - claim: A swap of 17 µs, or of up to 2 ms, costs the other client no packet
    source: LionsOS paper, §6.3.1
    metric: loss_pct
    where: { client: A, events.limit.cost_us: [17, 1000, 2000] }
    at_most: 0
  - claim: Before the swap, B has no limit
    table: timeline
    metric: throughput_mbps
    where: { client: B }
    to_ms: 100
    about: 550
    tolerance_pct: 3
  - claim: After it, B sends 200 Mb/s of frames, which is 194 of payload
    table: timeline
    metric: throughput_mbps
    where: { client: B, events.limit.cost_us: 17 }
    from_ms: 130
    about: 194
    tolerance_pct: 3
  - claim: A begins to lose packets at 3 ms, when the swap outlasts what is free of the NIC's Rx ring
    metric: loss_pct
    where: { client: A, events.limit.cost_us: [3000, 4000, 6000, 10000] }
    at_least: 0.01
