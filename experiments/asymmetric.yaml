# yaml-language-server: $schema=../schema/spec.schema.json
# Clients that mostly receive or mostly transmit, against the echo server at wire speed (thesis §7.2).
title: 'Figure 7.4: Asymmetric clients'
labels:
  echo: Echo
  rx-mostly: Mostly receive
  tx-mostly: Mostly transmit
  tx-initiated: Initiates transmission
traffic: { precision_pct: 1 }
variants:
  echo: { traffic.load_mbps: 1000 }
  # The thesis's one sender could offer no more than this.
  rx-mostly: { system.clients.A.app: rx-mostly, traffic: { load_mbps: 808, generators: 1 } }
  tx-mostly: { system.clients.A.app: tx-mostly }
  tx-initiated: { system.clients.A.app: tx-initiated }
charts:
  - type: bars
    figure: '7.4'
    title: 'Figure 7.4: Throughput and CPU utilisation of different clients'
    range: { y: [0, 1000], cpu: [0, 100] }
measured:
  echo: { file: plotted-values.csv, figure: '7.4', series: echo }
  rx-mostly: { file: plotted-values.csv, figure: '7.4', series: rx-mostly }
  tx-mostly: { file: plotted-values.csv, figure: '7.4', series: tx-mostly }
  tx-initiated: { file: plotted-values.csv, figure: '7.4', series: tx-initiated }
expect:
  - claim: The asymmetric clients reach at least 80% of the echo server's throughput
    source: §7.2.4
    metric: throughput_mbps
    where: { variant: [rx-mostly, tx-mostly, tx-initiated] }
    relative_to: { variant: echo }
    at_least: 0.8
  - claim: They use about half of its CPU
    source: §7.2.4
    metric: cpu_pct
    where: { variant: [rx-mostly, tx-mostly] }
    relative_to: { variant: echo }
    about: 0.5
    tolerance_pct: 15
  - claim: The initiating client reaches 885 Mb/s
    source: §7.2.4
    metric: throughput_mbps
    where: { variant: tx-initiated }
    about: 885
    tolerance_pct: 5
    known_miss: nothing in the model keeps this client from filling the wire
  - claim: The initiating client uses less than 40% of the CPU
    source: §7.2.4
    metric: cpu_pct
    where: { variant: tx-initiated }
    at_most: 40
    known_miss: on the hardware a packet cost this client a sixth less than it cost tx-mostly, and the model gives them the same code
