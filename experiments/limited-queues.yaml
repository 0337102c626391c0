# yaml-language-server: $schema=../schema/spec.schema.json
# Short queues as a bandwidth limit (thesis §7.3.1).
title: 'Figure 7.8: Limiting a client by its queues'
labels:
  A: Client A
  B: Client B
system:
  clients:
    A: { priority: 97 }
    B: { priority: 95, queues: { rx_used: 16, tx_used: 16, tx_free: 16 } }
traffic: { precision_pct: 1 }
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }
charts:
  - type: throughput
    figure: '7.8'
    title: "Figure 7.8: B's RxU and Tx queues limited to 16"
    range: { x: [0, 500], y: [0, 1000], cpu: [0, 100] }
measured:
  default: { file: 'client{client}_AgtB_RxTxU16.ipbench', use: check }
expect:
  - claim: A gets its load, as far as the wire allows
    source: §7.3.1
    metric: throughput_mbps
    where: { client: A, traffic.load_mbps: 500 }
    about: 500
    tolerance_pct: 5
  - claim: B is held to about 200 Mb/s
    source: §7.3.1
    metric: throughput_mbps
    where: { client: B, traffic.load_mbps: 500 }
    about: 200
    tolerance_pct: 15
  - claim: B is held to about that at 300 Mb/s already
    source: Figure 7.8
    metric: throughput_mbps
    where: { client: B, traffic.load_mbps: 300 }
    about: 212
    tolerance_pct: 15
    known_miss: in the model B's short queues hold it back only once A's load is higher
