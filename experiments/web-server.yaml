# yaml-language-server: $schema=../schema/spec.schema.json
# Requests of 200 bytes, each answered with a page. No board has been measured so: these are the model's predictions.
title: A web server with small requests and large replies
labels:
  stock: Stock lwIP
  tuned: Tuned lwIP
  web: Web server
  traffic.load_mbps: Request load
on_purpose: [extrapolation]
platform: maaxboard
system:
  protocol: upstream
  clients:
    web: { reply_bytes: 20000, work_cycles: 20000 }
traffic: { transport: tcp, packet_bytes: 200, precision_pct: 1 }
variants:
  stock: { system.tcp: stock }
  tuned: { system.tcp: tuned }
sweep:
  traffic.load_mbps: [1, 2, 4, 6, 8, 12]
expect:
  - claim: A light load comes back a hundred times as large
    metric: throughput_mbps
    where: { traffic.load_mbps: 2 }
    about: 200
    tolerance_pct: 1
  - claim: The outgoing link caps the replies
    metric: throughput_mbps
    where: { variant: tuned, traffic.load_mbps: 12 }
    at_least: 900
    at_most: 942
