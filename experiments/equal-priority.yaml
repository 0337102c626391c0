# yaml-language-server: $schema=../schema/spec.schema.json
# Two echo clients at one priority, and what a short RxU queue does to one of them (thesis §7.3.1).
title: 'Figure 7.5: Two clients at equal priority'
labels:
  equal: Equal queues
  limited: "B's RxU limited to 16"
  A: Client A
  B: Client B
system:
  clients: { A: {}, B: {} }
traffic: { precision_pct: 1 }
variants:
  equal: {}
  limited: { system.clients.B.queues.rx_used: 16 }
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    name: equal
    figure: '7.5a'
    title: 'Figure 7.5a: Equal priorities and queues'
    where: { variant: equal }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The printed run uses about 10% less CPU than other runs that act alike, and was probably another build. The
      model was not fitted to it.
  - type: throughput
    name: limited
    figure: '7.5b'
    title: "Figure 7.5b: B's RxU limited to 16"
    where: { variant: limited }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
measured:
  # This run uses about 10% less CPU than others that act alike, and was probably another build.
  equal: { file: 'client{client}_AB.ipbench', use: show }
  limited: 'client{client}_AB_RxU16.ipbench'
expect:
  - claim: With equal queues, both clients get the same throughput
    source: §7.3.1
    metric: throughput_mbps
    where: { variant: equal, client: B }
    relative_to: { client: A }
    about: 1
    tolerance_pct: 3
  - claim: Together they reach wire speed
    source: §7.3.1
    metric: throughput_mbps
    where: { variant: equal, traffic.load_mbps: 500 }
    about: 957
    tolerance_pct: 1
  - claim: With an RxU of 16, B is held to about 400 Mb/s
    source: §7.3.1
    figure: '7.5b'
    metric: throughput_mbps
    where: { variant: limited, client: B, traffic.load_mbps: 500 }
    about: 400
    tolerance_pct: 8
  - claim: A still gets its load, as far as the wire allows
    source: §7.3.1
    figure: '7.5b'
    metric: throughput_mbps
    where: { variant: limited, client: A, traffic.load_mbps: 500 }
    about: 500
    tolerance_pct: 5
