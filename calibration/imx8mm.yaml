# Where `calibrate` starts from for the i.MX8MM. A bare number is a first guess, and is fitted.
format: 1
description: "NXP i.MX8MM at 1.2 GHz, on the test bed of Lucy Parker's thesis"
clock_mhz: 1200
cores: 4
nic:
  link_mbps: { value: 1000, origin: 'thesis, Chapter 7' }
  ring_descriptors: { value: 256, origin: "sDDF's driver" }
  tx_coalesce_frames: { value: 128, origin: "sDDF's driver" }
  tx_coalesce_us: 134
testbed:
  delay_us: 22
  moderation_us: 465
  wake_us: { value: 0, origin: "ipbench's generators spin" }
  switch_buffer_kib: 54
  cpu_reading_pct: { value: 98, origin: 'read off saturated runs' }
linux:
  ring_descriptors: { value: 512, origin: "Linux 6.1's driver" }
  coalesce_frames: { value: 200, origin: "Linux 6.1's driver" }
  coalesce_us: { value: 1000, origin: "Linux 6.1's driver" }
  poll_packets: { value: 64, origin: 'Linux 6.1' }
  softirq_packets: { value: 300, origin: 'Linux 6.1' }
  mid_clock_ratio: { value: 1.3333, origin: "the SoC's 1.6 GHz" }
  top_clock_ratio: { value: 1.5, origin: "the SoC's 1.8 GHz" }
  idle_exit_us: 120
  socket_packets: 90
  slice_us: { value: 750, origin: "assumed: the fair scheduler's least granularity" }
  cpu_reading_pct: { value: 96, origin: 'read off saturated runs' }
costs:
  signal_cycles: 332
  wait_cycles: { value: 130, origin: assumed }
  switch_cycles: 193
  irq_cycles: 869
  call_cycles: { value: 300, origin: 'seL4/sel4bench-results' }
  smp_entry_cycles: 642
  smp_switch_cycles: 2130
  ipi_send_cycles: { value: 340, origin: assumed }
  ipi_receive_cycles: 850
  smp_remote_entry_cycles: 64
  smp_remote_kib_cycles: { value: 120, origin: assumed }
  smp_arbitration_cycles: { value: 0, origin: 'no mechanism needs it' }
  wakeup_cycles: 49
  driver_wakeup_cycles: 681
  driver_irq_cycles: 1532
  driver_rx_cycles: 354
  driver_tx_cycles: 347
  invalidate_cycles: 1175
  rx_mux_cycles: 860
  tx_mux_cycles: 463
  return_cycles: { value: 100, origin: assumed }
  copier_cycles: { value: 200, origin: assumed }
  copy_kib_cycles: { value: 957, origin: "the MaaXBoard's serial log, for the same core" }
  client_wakeup_cycles: 167
  client_rx_cycles: 699
  client_tx_cycles: 3200
  client_copy_kib_cycles: { value: 400, origin: assumed }
  client_backlog_cycles: 751
  client_build_kib_cycles: { value: 100, origin: assumed }
  clean_kib_cycles: { value: 350, origin: assumed }
  work_first_kib_cycles: 1521
  work_round_kib_cycles: 288
  tx_check_cycles: { value: 150, origin: assumed }
  tx_copy_kib_cycles: 922
  timer_cycles: 861
  arp_cycles: { value: 800, origin: assumed }
  linux_irq_cycles: 8838
  linux_rx_cycles: 10544
  linux_tx_done_cycles: { value: 2000, origin: assumed }
  linux_wakeup_cycles: { value: 1200, origin: 'assumed: 1 µs' }
  linux_switch_cycles: 2402
  linux_resume_cycles: 464158
  linux_receive_cycles: { value: 2000, origin: assumed }
  linux_send_cycles: 12706
  linux_remote_cycles: 4913
  linux_remote_wake_cycles: 13803
