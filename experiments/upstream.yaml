# yaml-language-server: $schema=../schema/spec.schema.json
# Today's sDDF on the MaaXBoard: one echo client on one core.
title: Today's sDDF on the MaaXBoard
platform: maaxboard
system: { protocol: upstream }
traffic: { precision_pct: 1 }
sweep:
  traffic.load_mbps: [10, 20, 50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]
measured:
  default:
    - { file: c-day2, log: c-day2-iter1-serial.log, from_mbps: 100 }
    - { file: c-day1, from_mbps: 100, use: check }
expect:
  - claim: It reaches wire speed
    source: zhewenshen/sddf, examples/echo_server/results
    metric: throughput_mbps
    where: { traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
