# yaml-language-server: $schema=../schema/spec.schema.json
# What a well-behaved client sees while another misbehaves, is restarted and recovers. Nobody has measured this on a board.
title: Restarting a client that misbehaves
on_purpose: [extrapolation]
platform: maaxboard

system:
  protocol: upstream
  clients: { A: { load_mbps: 300 }, B: { load_mbps: 300 } }

traffic: { duration_ms: 300, interval_ms: 10 }
events:
  fault: { at_ms: 50 }
  restart: { at_ms: 180, restart: B, down_ms: 20, set: { system.clients.B.fault: none } }

variants:
  leak: { events.fault.set.system.clients.B.fault: lose-buffers }
  storm: { events.fault.set.system.clients.B.fault: tx-signal-storm }
  blocked: { events.fault.set.system.clients.B.fault: tx-free-tail }

labels:
  leak: B loses buffers
  storm: B signals without end
  blocked: B blocks the Tx mux

expect:
  - claim: A loses nothing while B leaks its buffers and is restarted
    metric: loss_pct
    where: { variant: leak, client: A }
    at_most: 0
  - claim: A client that corrupts its queue of free Tx buffers stops the other too
    table: timeline
    metric: throughput_mbps
    where: { variant: blocked, client: A }
    from_ms: 130
    to_ms: 180
    at_most: 0
  - claim: B delivers nothing while it is down
    table: timeline
    metric: throughput_mbps
    where: { variant: leak, client: B }
    from_ms: 190
    to_ms: 200
    at_most: 0
  - claim: Both clients have their load back within 30 ms of the restart's end
    table: timeline
    metric: throughput_mbps
    where: { client: [A, B] }
    from_ms: 230
    about: 300
    tolerance_pct: 5
