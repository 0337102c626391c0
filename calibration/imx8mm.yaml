# Where `calibrate` starts from for the i.MX8MM. A bare number is a first guess, and is fitted.
format: 1
description: "NXP i.MX8MM at 1.2 GHz, on the test bed of Lucy Parker's thesis"
clock_mhz: 1200
cores: 4
nic:
  link_mbps: { value: 1000, origin: 'thesis, Chapter 7' }
  ring_descriptors: { value: 256, origin: "sDDF's driver" }
  tx_coalesce_frames: { value: 128, origin: "sDDF's driver" }
  tx_coalesce_us: 135
testbed:
  delay_us: 118
  moderation_us: 346
  wake_us: { value: 0, origin: "ipbench's generators spin" }
  switch_buffer_kib: 58
  cpu_reading_pct: { value: 98, origin: 'read off saturated runs' }
linux:
  ring_descriptors: { value: 512, origin: "Linux 6.1's driver" }
  coalesce_frames: { value: 200, origin: "Linux 6.1's driver" }
  coalesce_us: { value: 1000, origin: "Linux 6.1's driver" }
  poll_packets: { value: 64, origin: 'Linux 6.1' }
  socket_packets: 78
  slice_us: { value: 750, origin: "assumed: the fair scheduler's least granularity" }
  cpu_reading_pct: { value: 96, origin: 'read off saturated runs' }
costs:
  signal_cycles: 340
  wait_cycles: { value: 130, origin: assumed }
  switch_cycles: 220
  irq_cycles: 820
  call_cycles: { value: 300, origin: 'seL4/sel4bench-results' }
  smp_entry_cycles: 620
  smp_switch_cycles: 2000
  ipi_send_cycles: { value: 340, origin: assumed }
  ipi_receive_cycles: 750
  smp_remote_entry_cycles: 110
  smp_remote_kib_cycles: { value: 120, origin: assumed }
  smp_arbitration_cycles: { value: 0, origin: 'no mechanism needs it' }
  wakeup_cycles: 50
  driver_wakeup_cycles: 730
  driver_irq_cycles: 1650
  driver_rx_cycles: 300
  driver_tx_cycles: 330
  invalidate_cycles: 1250
  rx_mux_cycles: 850
  tx_mux_cycles: 380
  return_cycles: { value: 100, origin: assumed }
  copier_cycles: { value: 200, origin: assumed }
  copy_kib_cycles: 750
  client_wakeup_cycles: 100
  client_rx_cycles: 950
  client_tx_cycles: 3300
  client_copy_kib_cycles: { value: 400, origin: assumed }
  client_backlog_cycles: 750
  client_build_kib_cycles: { value: 100, origin: assumed }
  clean_kib_cycles: { value: 350, origin: assumed }
  work_first_kib_cycles: 1950
  work_round_kib_cycles: 275
  tx_check_cycles: { value: 150, origin: assumed }
  tx_copy_kib_cycles: 1000
  timer_cycles: 850
  arp_cycles: { value: 800, origin: assumed }
  linux_irq_cycles: 6600
  linux_rx_cycles: 7540
  linux_tx_done_cycles: { value: 2000, origin: assumed }
  linux_wakeup_cycles: { value: 12000, origin: 'assumed: 10 µs' }
  linux_switch_cycles: 65400
  linux_resume_cycles: 250000
  linux_receive_cycles: { value: 2000, origin: assumed }
  linux_send_cycles: 5800
  linux_remote_cycles: 7420
