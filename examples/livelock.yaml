# yaml-language-server: $schema=../schema/spec.schema.json
# The model predicts that today's driver never leaves its interrupt loop once small frames come faster than it can take
# them. Nobody has seen that on a board. With --executor board, these claims confirm it or rule it out.
title: A receive livelock with small packets
platform: maaxboard
system: { protocol: upstream }
traffic: { packet_bytes: 512 }
sweep:
  traffic.load_mbps: [300, 500, 600, 650, 700, 800]
expect:
  - claim: A light load is delivered
    metric: loss_pct
    where: { traffic.load_mbps: 300 }
    at_most: 1
  - claim: Nearly nothing comes back at 800 Mb/s
    metric: throughput_mbps
    where: { traffic.load_mbps: 800 }
    at_most: 40
