# yaml-language-server: $schema=../schema/spec.schema.json
# Client B breaks the protocol in each of the ways of the thesis's §5.5, while its neighbour A behaves,
# and needs a good part of core 0.
# B has a core of its own, so whatever it does to A, it does through the stack.
title: Misbehaving clients (§5.5)
labels:
  A: Neighbour A
  B: Faulty B
  unguarded: No Tx copier
  tx-copier: With a Tx copier
  checks-only: Tx copier that only checks
  large-rxu: "B's RxU of 512"
  copier-budget: "A budget on B's copier"
  system.clients.B.fault: Fault
  none: None
  rx-used-tail: Stuck RxU tail
  rx-bad-metadata: Bad Rx address
  rx-free-head: Stuck RxF head
  rx-signal-storm: Rx signal storm
  rx-no-signal: No Rx signal
  rx-write-after-free: Write after free
  rx-double-free: Double free
  tx-bad-metadata: Bad Tx address
  tx-used-head: Stuck TxU head
  tx-write-after-send: Write after send
  tx-signal-storm: Tx signal storm
  tx-no-signal: No Tx signal
  tx-free-tail: Stuck TxF tail
  tx-double-send: Double send
  lose-buffers: Loses buffers
on_purpose: [extrapolation, queue-sizes, convergence]
system:
  kernel: smp
  clients:
    A: { core: 0, work: 60 }
    B: { core: 1, copier.core: 0, queues.rx_used: 32 }
traffic: { load_mbps: 150, precision_pct: 1 }
sweep:
  system.clients.B.fault:
    - none
    - rx-used-tail # 1
    - rx-bad-metadata # 2
    - rx-free-head # 3
    - rx-signal-storm # 4
    - rx-no-signal # 4
    - rx-write-after-free # 5
    - rx-double-free # 6
    - tx-bad-metadata # 7
    - tx-used-head # 8
    - tx-write-after-send # 9
    - tx-signal-storm # 10
    - tx-no-signal # 10
    - tx-free-tail # 11
    - tx-double-send # 12
    - lose-buffers # 13
variants:
  unguarded: {}
  tx-copier: { system.clients.B.tx_copier: {} }
  checks-only:
    system.clients.B.tx_copier.checks: [metadata, headers]
    sweep: { system.clients.B.fault: [tx-write-after-send, tx-free-tail] }
  large-rxu:
    system.clients.B.queues.rx_used: 512
    sweep: { system.clients.B.fault: [rx-used-tail, rx-free-head] }
  copier-budget:
    system.clients.B.copier: { budget_us: 100, period_us: 1000 }
    sweep: { system.clients.B.fault: [none, rx-signal-storm] }
charts:
  - {
      type: bars,
      name: unguarded,
      title: Throughput for each fault of B's without a Tx copier,
      where: { variant: unguarded },
    }
  - {
      type: bars,
      name: tx-copier,
      title: Throughput for each fault of B's with a Tx copier,
      where: { variant: tx-copier },
    }
  - {
      type: rtt,
      title: "A's round-trip time for each fault of B's",
      where: { variant: [unguarded, tx-copier], client: A },
    }
expect:
  - claim: With its RxU sized properly, receive-side faults leave the neighbour's throughput alone
    source: §5.5
    metric: throughput_mbps
    where:
      variant: [unguarded, tx-copier]
      client: A
      system.clients.B.fault:
        &receive-side [rx-used-tail, rx-bad-metadata, rx-free-head, rx-no-signal, rx-write-after-free, rx-double-free]
    at_least: 149
  - claim: And its RTT
    source: §5.5
    metric: rtt_median_us
    where: { variant: [unguarded, tx-copier], client: A, system.clients.B.fault: *receive-side }
    relative_to: { system.clients.B.fault: none }
    at_most: 1.1
  - claim: The culprit of faults 1 to 3 gets nothing
    source: §5.5
    metric: throughput_mbps
    where: { client: B, system.clients.B.fault: [rx-used-tail, rx-bad-metadata, rx-free-head] }
    at_most: 0
  - claim: With an RxU that can hold every shared buffer, the neighbour starves too
    source: §5.5
    metric: throughput_mbps
    where: { variant: large-rxu, client: A }
    at_most: 1
  - claim: A signal storm at the copier starves a neighbour on the copier's core
    source: §5.5, item 4
    metric: throughput_mbps
    where: { variant: unguarded, client: A, system.clients.B.fault: rx-signal-storm }
    at_most: 75
  - claim: A budget on the copier contains it
    source: §5.5, item 4
    metric: throughput_mbps
    where: { variant: copier-budget, client: A, system.clients.B.fault: rx-signal-storm }
    at_least: 149
  - claim: Faults 7, 8 and 13 hurt only the culprit
    source: §5.5
    metric: throughput_mbps
    where: { client: A, system.clients.B.fault: [tx-bad-metadata, tx-used-head, lose-buffers] }
    at_least: 149
  - claim: Fault 11 stops everyone's transmit path
    source: §5.5, item 11
    metric: throughput_mbps
    where: { variant: unguarded, system.clients.B.fault: tx-free-tail }
    at_most: 0
  - claim: Unless there is a Tx copier
    source: §5.5
    metric: throughput_mbps
    where: { variant: [tx-copier, checks-only], client: A, system.clients.B.fault: tx-free-tail }
    at_least: 149
  - claim: Fault 9 puts corrupt frames on the wire, even past a Tx copier that only checks
    source: §5.5, item 9
    table: queues
    metric: drops
    where: { variant: [unguarded, checks-only], queue: corrupt_on_wire, system.clients.B.fault: tx-write-after-send }
    at_least: 1
  - claim: Unless it copies
    source: §5.5
    table: queues
    metric: drops
    where: { variant: tx-copier, queue: corrupt_on_wire }
    at_most: 0
