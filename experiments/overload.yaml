# yaml-language-server: $schema=../schema/spec.schema.json
# As Figure 7.6, but each client copies and checksums each packet 10 times (thesis §7.3.1). The text
# says that the queues of Figure 7.7a are equal, but by Little's law B holds 800 packets there, which is an RxU of
# 256. A's rate fits an RxU of 16. So both are run, and only the inferred one is set against the data.
title: 'Figure 7.7: Two overloaded clients at different priorities'
labels:
  equal: Equal queues
  inferred: Inferred queues
  limited: "B's RxU limited to 32"
  A: Client A
  B: Client B
on_purpose: [queue-sizes]
system:
  clients:
    A: { priority: 97, work: 10 }
    B: { priority: 95, work: 10 }
traffic: { precision_pct: 1 }
variants:
  equal: {}
  inferred: { system.clients.A.queues.rx_used: 16, system.clients.B.queues.rx_used: 256 }
  limited: { system.clients.B.queues.rx_used: 32 }
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    name: inferred
    figure: '7.7a'
    title: 'Figure 7.7a, with the queues that its data imply'
    where: { variant: inferred }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
    note: >-
      The text says that the queues are equal. The measured rates and RTTs imply an RxU of 16 for A and of 256 for B,
      and that is what is drawn. The experiment runs equal queues too.
  - type: throughput
    name: equal
    title: 'Figure 7.7a as the text has it: equal queues'
    where: { variant: equal }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
  - type: throughput
    name: limited
    figure: '7.7b'
    title: "Figure 7.7b: B's RxU limited to 32"
    where: { variant: limited }
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
measured:
  inferred: 'client{client}_AgtB_Overload.ipbench'
  limited: { file: 'client{client}_AgtB_RxU32_overload.ipbench', use: check }
expect:
  - claim: With equal queues B starves A, which does not get its load
    source: §7.3.1
    metric: loss_pct
    where: { variant: equal, client: A, traffic.load_mbps: [400, 500] }
    at_least: 5
  - claim: A tops out at about 400 Mb/s
    source: §7.3.1
    metric: throughput_mbps
    where: { variant: inferred, client: A, traffic.load_mbps: 500 }
    about: 400
    tolerance_pct: 10
  - claim: B collapses to about 300 Mb/s
    source: §7.3.1
    metric: throughput_mbps
    where: { variant: inferred, client: B, traffic.load_mbps: 500 }
    about: 300
    tolerance_pct: 10
  - claim: At 400 Mb/s each, A already falls short
    source: Figure 7.7a
    metric: throughput_mbps
    where: { variant: inferred, client: A, traffic.load_mbps: 400 }
    about: 356
    tolerance_pct: 10
    known_miss: on the edge of overload the board shared the loss between A and B, and the model gives all of it to B
  - claim: With B's RxU at 32, A gets its load, as far as the wire allows
    source: §7.3.1
    figure: '7.7b'
    metric: throughput_mbps
    where: { variant: limited, client: A, traffic.load_mbps: 500 }
    about: 500
    tolerance_pct: 5
  - claim: The total throughput is not affected
    source: §7.3.1
    figure: '7.7b'
    metric: throughput_mbps
    where: { variant: limited }
    relative_to: { variant: equal }
    about: 1
    tolerance_pct: 5
