# yaml-language-server: $schema=../schema/spec.schema.json
# LionsOS's firewall (au-ts/lionsos eb1cddee) under steady UDP in both directions. docs/composition.md gives
# the answer, and says what a rule is taken to cost. Nobody has measured any of it on a board.
title: What the firewall can forward
on_purpose: [convergence, extrapolation]
platform: maaxboard

system:
  protocol: upstream
  nics: { ext: {}, int: {} }
  forwarders:
    # 12 cycles for each rule: one rule here, and 256 in the variants that have many.
    ext_filter: { priority: 91, work_cycles: 12, signals: always }
    int_filter: { priority: 91, work_cycles: 12, signals: always }
    # Two routes and two ARP entries to scan, two addresses to rewrite, and the miss on the header.
    router: { priority: 97, work_cycles: 200, signals: always }
  flows:
    inbound: { from: ext, via: [ext_filter, router], to: int }
    outbound: { from: int, via: [int_filter, router], to: ext }

variants:
  one-core: {}
  many-rules: &many
    system.forwarders.ext_filter.work_cycles: 3072
    system.forwarders.int_filter.work_cycles: 3072
  two-cores: &two
    system.kernel: smp
    system.nics.int: { driver.core: 1, rx_mux.core: 1, tx_mux.core: 1 }
    system.forwarders.int_filter.core: 1
  two-cores-many-rules: { <<: [*many, *two] }

traffic: { precision_pct: 1 }
sweep:
  together:
    traffic.packet_bytes: [1472, 1472, 1472, 1472, 1472, 64, 64, 64, 64, 64]
    traffic.load_mbps: [150, 350, 550, 750, 950, 15, 30, 45, 60, 75]

labels:
  {
    traffic.packet_bytes: Payload,
    one-core: One core,
    many-rules: 'One core, 256 rules',
    two-cores: Two cores,
    two-cores-many-rules: 'Two cores, 256 rules',
  }
charts:
  - {
      type: throughput,
      name: large,
      x: traffic.load_mbps,
      where: { traffic.packet_bytes: 1472, client: total },
      title: 'The firewall, 1472 bytes: both directions together',
    }
  - {
      type: throughput,
      name: small,
      x: traffic.load_mbps,
      where: { traffic.packet_bytes: 64, client: total },
      title: 'The firewall, 64 bytes: both directions together',
    }
  - {
      type: rtt,
      x: traffic.load_mbps,
      where: { traffic.packet_bytes: 1472, client: inbound },
      title: 'The firewall, 1472 bytes: time from sender to receiver',
    }
  - { type: cycles, x: traffic.load_mbps, where: { traffic.packet_bytes: 1472 } }
  - { type: rtt-parts, x: traffic.load_mbps, where: { traffic.packet_bytes: 1472, client: inbound } }
  - { type: percentiles, where: { traffic.load_mbps: 350, client: inbound } }

expect:
  - claim: With few rules, one core forwards full frames at wire speed both ways
    metric: throughput_mbps
    where: { variant: one-core, traffic.load_mbps: 950 }
    at_least: 1890
  - claim: With 256 rules, one core does not
    metric: throughput_mbps
    where: { variant: many-rules, traffic.load_mbps: 950 }
    at_most: 1600
  - claim: A second core makes up for the rules
    metric: throughput_mbps
    where: { variant: two-cores-many-rules, traffic.load_mbps: 950 }
    at_least: 1890
  - claim: Small packets are limited by the drivers' budgets, so a second core does not help them
    metric: throughput_mbps
    where: { variant: two-cores, traffic.load_mbps: 75 }
    relative_to: { variant: one-core }
    at_most: 1.05
