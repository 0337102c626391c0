# Every key has a default, so delete what you do not need. "sddf-bench check" validates the file.
format: 1
title: Two clients, one limited
platform: imx8mm # the board: imx8mm goes with the thesis's sDDF, and maaxboard or odroidc4 with today's

system:
  stack: sddf # or linux
  protocol: thesis # the sDDF of 2023 that the thesis measured; for the one that you run, write upstream
  kernel: uniprocessor # smp lets components have a core other than 0
  driver: { priority: 101, budget_us: 100, period_us: 400 }
  tx_mux: { policy: simple } # round-robin, priority or bandwidth
  clients:
    A: { priority: 97, work: 10 } # work: rounds of copy and checksum for each packet
    B: { priority: 95, work: 10 }

traffic:
  packet_bytes: 1472
  precision_pct: 0.3 # each point runs until its figures are this exact; "samples: 200000" fixes its length

# Named changes to the above, nested or as dotted paths.
variants:
  equal: {}
  limited: { system.clients.B.queues.rx_used: 32 }

# A grid over any dotted paths. The load is for each client.
sweep:
  traffic.load_mbps: { from: 100, to: 500, step: 100 }

# Claims that fail the run when they are untrue:
# expect:
#   - claim: A keeps its load
#     metric: throughput_mbps
#     where: { variant: limited, client: A, traffic.load_mbps: 400 }
#     at_least: 396
