# yaml-language-server: $schema=../schema/spec.schema.json
# sDDF's TCP echo server as it ships, and tuned, beside UDP. The second client is idle, as upstream has it.
title: TCP echo on the MaaXBoard
labels:
  stock: Stock server
  tuned: Tuned server
  stock-zcu102: Stock server on a ZCU102
on_purpose: [extrapolation]
platform: maaxboard
system:
  protocol: upstream
  clients: { client0: {}, client1: { app: idle } }
traffic: { transport: tcp, precision_pct: 1 }
variants:
  stock: { system.tcp: stock }
  tuned: { system.tcp: tuned }
  # The ZCU102 has the MaaXBoard's cores at a faster clock, and its NIC is not given the checksums. Nothing is fitted to it.
  stock-zcu102:
    hardware: { clock_mhz: 1200, nic.checksums: software }
    sweep: { traffic.load_mbps: [250, 500, 700, 900] }
sweep:
  traffic.load_mbps: [10, 50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 970]
charts:
  - { type: throughput, where: { variant: [stock, tuned] } }
  - { type: rtt, where: { variant: [stock, tuned] } }
measured:
  tuned:
    - { file: maaxboard-tuned.csv, from_mbps: 50, to_mbps: 800 }
    - { file: maaxboard-tuned.csv, from_mbps: 970 }
    - { file: maaxboard-tuned.csv, to_mbps: 20, use: check }
  stock-zcu102: { file: zcu102-stock.csv, use: check }
expect:
  - claim: Tuned, it levels off near 890 Mb/s
    source: measured on a MaaXBoard
    metric: throughput_mbps
    where: { variant: tuned, traffic.load_mbps: 970 }
    about: 890
    tolerance_pct: 5
  - claim: As it ships, it levels off well below that
    metric: throughput_mbps
    where: { variant: stock, traffic.load_mbps: 970 }
    relative_to: { variant: tuned }
    at_most: 0.85
  - claim: In overload a message waits in the generator's send buffer for tens of milliseconds
    source: measured on a ZCU102
    metric: rtt_median_us
    where: { variant: stock-zcu102, traffic.load_mbps: 900 }
    at_least: 10000
    at_most: 40000
