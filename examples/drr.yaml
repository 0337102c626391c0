# yaml-language-server: $schema=../schema/spec.schema.json
# Run with --plugin examples/drr.mjs. Each client's replies could fill the link alone. The driver's short queue keeps
# the frames waiting at the mux, where the policy can choose among them.
title: Deficit round robin, with weights of 3 to 1
on_purpose: [extrapolation, queue-sizes]
platform: maaxboard
hardware: { nic.link_mbps: 100 }
system:
  protocol: upstream
  driver: { queues.tx_used: 16 }
  tx_mux: { policy: drr, options: { quantum: 1514 } }
  clients:
    gold: { weight: 3, reply_bytes: 1472 }
    bronze: { weight: 1, reply_bytes: 1472 }
traffic: { packet_bytes: 100, load_mbps: 10 }
expect:
  - claim: gold gets three times what bronze does
    metric: throughput_mbps
    where: { client: gold }
    relative_to: { client: bronze }
    about: 3
    tolerance_pct: 2
