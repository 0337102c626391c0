# yaml-language-server: $schema=../schema/spec.schema.json
# The Tx mux holds B to 100 Mb/s (thesis §7.3.2). The text says that the queues are equal, but then B
# would take the shared Rx buffers and drag A down with it. The data fit an RxU of 32, so both are run.
title: 'Figure 7.10: A bandwidth-limited client'
labels:
  limited-rxu: "B's RxU limited to 32"
  equal-queues: Equal queues
  A: Client A
  B: Client B
on_purpose: [queue-sizes]
system:
  tx_mux: { policy: bandwidth }
  clients:
    A: {}
    B: { limit_mbps: 100 }
traffic: { precision_pct: 1 }
variants:
  limited-rxu: { system.clients.B.queues.rx_used: 32 }
  equal-queues: {}
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    name: limited-rxu
    figure: '7.10'
    title: 'Figure 7.10: B limited to 100 Mb/s, with an RxU of 32'
    where: { variant: limited-rxu }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The text says that the queues are equal, but B would then hold the shared buffers and drag A down. An RxU of 32
      for B gives what was measured, and that is what is drawn. The experiment runs equal queues too.
  - type: throughput
    name: equal-queues
    title: 'Figure 7.10 as the text has it: equal queues'
    where: { variant: equal-queues }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
measured:
  limited-rxu: 'client{client}_Tx_Limited.ipbench'
expect:
  - claim: B is held to 100 Mb/s
    source: §7.3.2
    metric: throughput_mbps
    where: { client: B }
    about: 100
    tolerance_pct: 5
  - claim: A gets its load, as far as the wire allows
    source: §7.3.2
    metric: throughput_mbps
    where: { variant: limited-rxu, client: A, traffic.load_mbps: 500 }
    about: 500
    tolerance_pct: 5
  - claim: The CPU load is about 62%
    source: §7.3.2
    metric: cpu_pct
    where: { variant: limited-rxu, traffic.load_mbps: 500 }
    about: 62
    tolerance_pct: 8
  - claim: A gets its load with equal queues too
    source: §7.3.2
    metric: throughput_mbps
    where: { variant: equal-queues, client: A, traffic.load_mbps: 500 }
    about: 500
    tolerance_pct: 5
    known_miss: B then holds every shared Rx buffer, as §5.5 predicts; the measured run cannot have had equal queues
