# yaml-language-server: $schema=../schema/spec.schema.json
# Today's sDDF on the Odroid C4. Its NIC's interrupt sticks once about 2 GiB have arrived, which in a usual
# sweep is during the row for 200 Mb/s. So each build has a variant for the rows before that, and one for those after.
title: Today's sDDF on the Odroid C4
labels:
  offloaded: Checksums in the NIC
  offloaded-stuck: 'Checksums in the NIC, IRQ stuck'
  software: Checksums in software
  software-stuck: 'Checksums in software, IRQ stuck'
  two-cores: Two cores
  two-cores-stuck: 'Two cores, IRQ stuck'
  tcp: TCP
  tcp-stuck: 'TCP, IRQ stuck'
platform: odroidc4
on_purpose: [other-state]
system:
  protocol: upstream
  clients: { client0: {}, client1: { app: idle } }
x-before: &before
  sweep: { traffic.load_mbps: [10, 50, 100, 300, 500, 700, 900] }
x-stuck: &stuck
  hardware.nic.irq: stuck
  sweep: { traffic.load_mbps: [100, 300, 500, 700, 900, 1000] }
x-two-cores: &two-cores
  hardware.nic.checksums: software
  system: { kernel: smp, timer.core: 1, clients.client0.core: 1, clients.client1.core: 1 }
x-tcp: &tcp
  traffic.transport: tcp
  system.tcp: tuned
traffic: { precision_pct: 1 }
variants:
  offloaded: *before
  offloaded-stuck: *stuck
  software: { <<: *before, hardware.nic.checksums: software }
  software-stuck: { <<: *stuck, hardware.nic.checksums: software }
  two-cores: { <<: [*before, *two-cores] }
  two-cores-stuck: { <<: [*stuck, *two-cores] }
  tcp: { <<: [*before, *tcp] }
  tcp-stuck: { <<: [*stuck, *tcp] }
charts:
  - {
      type: throughput,
      title: 'Odroid C4: what the stuck interrupt and software checksums cost',
      where: { variant: [offloaded, offloaded-stuck, software, software-stuck] },
      note: 'With the older driver, the board lost frames above 800 Mb/s. The model does not.',
    }
  - { type: rtt, where: { variant: [offloaded, offloaded-stuck] } }
  - {
      type: throughput,
      name: others,
      title: 'Odroid C4: two cores, and TCP',
      where: { variant: [two-cores, two-cores-stuck, tcp, tcp-stuck] },
    }
measured:
  offloaded:
    - { file: offloaded-a.csv, log: offloaded-a.log, to_mbps: 100 }
    - { file: offloaded-b.csv, to_mbps: 100, use: check }
    - { file: offloaded-c.csv, to_mbps: 100 }
  offloaded-stuck:
    - { file: offloaded-a.csv, log: offloaded-a.log, from_mbps: 300 }
    - { file: offloaded-b.csv, from_mbps: 300, use: check }
    - { file: offloaded-c.csv, from_mbps: 300 }
  software:
    - { file: software.csv, log: software.log, to_mbps: 100 }
    - { file: old-driver.csv, to_mbps: 100 }
    - packet-sizes.csv
  # Above 800 Mb/s the older driver's NIC lost frames, which is not modelled.
  software-stuck:
    - { file: software.csv, log: software.log, from_mbps: 300 }
    - { file: old-driver.csv, from_mbps: 300, to_mbps: 800 }
  two-cores: { file: old-driver-smp.csv, log: old-driver-smp.log, to_mbps: 100 }
  two-cores-stuck: { file: old-driver-smp.csv, log: old-driver-smp.log, from_mbps: 300, to_mbps: 800 }
  tcp: { file: odroidc4-tuned.csv, from_mbps: 50, to_mbps: 100 }
  tcp-stuck:
    - { file: odroidc4-tuned.csv, from_mbps: 300, to_mbps: 800 }
    - { file: odroidc4-tuned.csv, from_mbps: 970 }
expect:
  - claim: One core reaches wire speed, even with the interrupt stuck
    source: measured on an Odroid C4
    metric: throughput_mbps
    where: { variant: [offloaded-stuck, software-stuck], traffic.load_mbps: 1000 }
    about: 957
    tolerance_pct: 1
  - claim: Checksums in software cost about a sixth more CPU at wire speed
    source: measured on an Odroid C4
    metric: cpu_pct
    where: { variant: software-stuck, traffic.load_mbps: 1000 }
    relative_to: { variant: offloaded-stuck }
    about: 1.17
    tolerance_pct: 5
