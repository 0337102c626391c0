# yaml-language-server: $schema=../schema/spec.schema.json
# What sDDF's virtual switch (au-ts/sddf 650ace5d) costs against the plain virtualisers. Nobody has measured it on a board.
title: What the virtual switch costs
on_purpose: [extrapolation]
platform: maaxboard

system:
  protocol: upstream
  clients: { A: {}, B: { load_mbps: 0 } }

variants:
  plain: {}
  # The switch makes its clients work out their own checksums. This is that cost alone.
  plain-checksums: { hardware.nic.checksums: software }
  vswitch: { system.vswitch: {} }
  between-clients: { system.vswitch: {}, system.clients.A.sends_to: B }

traffic: { precision_pct: 1 }
sweep:
  traffic.load_mbps: [100, 200, 300, 400, 500, 600, 800, 1000]

labels:
  plain: Plain virtualisers
  plain-checksums: Plain, with checksums in software
  vswitch: Through the switch
  between-clients: From A to B through the switch

expect:
  - claim: The switch still carries the whole link
    metric: throughput_mbps
    where: { variant: vswitch }
    relative_to: { variant: plain }
    at_least: 0.99
  - claim: It takes a fifth to two fifths more CPU
    metric: cpu_pct
    where: { variant: vswitch }
    relative_to: { variant: plain }
    at_least: 1.2
    at_most: 1.4
