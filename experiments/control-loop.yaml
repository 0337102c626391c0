# yaml-language-server: $schema=../schema/spec.schema.json
# A loop that needs 200 µs in every 1,000, on the network's core. The client runs at 97, its copier at 98, the muxes at
# 99 and 100, and the driver at 101. No board has been measured so: these are the model's predictions.
title: A control loop beside a busy network
labels:
  control: Control loop
  system.others.control.priority: Priority of the loop
on_purpose: [extrapolation, convergence]
system:
  others:
    control: { work_us: 200, every_us: 1000 }
traffic: { load_mbps: 950, precision_pct: 1 }
sweep:
  system.others.control.priority: [96, 97, 98, 99, 100, 101, 102]
expect:
  - claim: Above the network, the loop misses no period
    metric: missed_periods
    where: { system.others.control.priority: 102 }
    at_most: 0
  - claim: There it waits for little more than its own work
    metric: response_max_us
    where: { system.others.control.priority: 102 }
    at_most: 210
  - claim: Below the network, it misses periods
    metric: missed_pct
    where: { system.others.control.priority: 96 }
    at_least: 5
