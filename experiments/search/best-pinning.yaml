# yaml-language-server: $schema=../../schema/spec.schema.json
# The four clients of Figure 7.16 keep a core each. Where should the driver and the muxes go?
title: The best pinning for the four-client system
system:
  kernel: smp
  tx_mux: { policy: round-robin }
  clients:
    '*': { work: 100 }
    A: { core: 0 }
    B: { core: 1 }
    C: { core: 2 }
    D: { core: 3 }
traffic: { load_mbps: 250 }
search:
  cores: [system.driver, system.rx_mux, system.tx_mux]
  maximise: throughput_mbps
