# No sweep of this machine is public. The costs marked "scaled" are the MaaXBoard's times 0.45. That one scale is set by the CPU
# that UDP takes at wire speed: about 80% in Figure 5a of the LionsOS paper (Heiser and others, 2025). It gives 75%. A larger
# scale would not fill the link, as the client then runs out of Tx buffers while the driver waits for its budget.
# What is left out, such as the test bed and Linux, is the MaaXBoard's, unscaled.
format: 1
description: "An estimate of a Xeon at 3.3 GHz with an ixgbe NIC at 10 Gb/s"
extends: maaxboard
estimate: true
clock_mhz: 3300
cores: 6

# From sDDF's ixgbe driver (au-ts/sddf 5bea2f77).
nic:
  checksums: software
  handler: one-pass
  doorbell: batch
  dma: coherent
  link_mbps: { value: 10000, unit: Mb/s, origin: "sDDF's driver" }
  ring_descriptors: { value: 511, unit: descriptors, origin: "sDDF's driver" }
  irq_gap_us: { value: 81.92, unit: µs, origin: "sDDF's driver" }
  tx_coalesce_frames: { value: 4, unit: frames, origin: "sDDF's driver" }
  tx_coalesce_us: { value: 81.92, unit: µs, origin: "assumed: the same throttle" }

costs:
  signal_cycles: { value: 680, unit: cycles, origin: "seL4/sel4bench-results, on an i7-6700" }
  wait_cycles: { value: 593, unit: cycles, origin: "seL4/sel4bench-results, on an i7-6700: a null system call" }
  switch_cycles: { value: 1244, unit: cycles, origin: "seL4/sel4bench-results, on an i7-6700: a signal that wakes, less one that does not" }
  irq_cycles: { value: 721, unit: cycles, origin: "seL4/sel4bench-results, on an i7-6700: an interrupt, less that switch" }
  call_cycles: { value: 921, unit: cycles, origin: "seL4/sel4bench-results, on an i7-6700: the mean of a call and a reply" }
  smp_entry_cycles: { value: 247, unit: cycles, origin: "scaled" }
  smp_switch_cycles: { value: 1066, unit: cycles, origin: "scaled" }
  ipi_send_cycles: { value: 153, unit: cycles, origin: "scaled" }
  ipi_receive_cycles: { value: 417, unit: cycles, origin: "scaled" }
  smp_remote_entry_cycles: { value: 37, unit: cycles, origin: "scaled" }
  smp_remote_kib_cycles: { value: 54, unit: cycles/KiB, origin: "scaled" }
  wakeup_cycles: { value: 662, unit: cycles, origin: "scaled" }
  driver_wakeup_cycles: { value: 431, unit: cycles, origin: "scaled" }
  driver_irq_cycles: { value: 191, unit: cycles, origin: "scaled" }
  driver_rx_cycles: { value: 68, unit: cycles, origin: "assumed: what the Rx mux spends on a packet, as the MaaXBoard's own cost includes a doorbell and uncached memory" }
  driver_tx_cycles: { value: 68, unit: cycles, origin: "assumed: what the Rx mux spends on a packet, as the MaaXBoard's own cost includes a doorbell and uncached memory" }
  rx_mux_cycles: { value: 68, unit: cycles, origin: "scaled" }
  tx_mux_cycles: { value: 22, unit: cycles, origin: "scaled" }
  return_cycles: { value: 45, unit: cycles, origin: "scaled" }
  copier_cycles: { value: 90, unit: cycles, origin: "scaled" }
  copy_kib_cycles: { value: 431, unit: cycles/KiB, origin: "scaled" }
  client_wakeup_cycles: { value: 1019, unit: cycles, origin: "scaled" }
  client_rx_cycles: { value: 335, unit: cycles, origin: "scaled" }
  client_tx_cycles: { value: 289, unit: cycles, origin: "scaled" }
  client_copy_kib_cycles: { value: 180, unit: cycles/KiB, origin: "scaled" }
  client_backlog_cycles: { value: 307, unit: cycles, origin: "scaled" }
  client_build_kib_cycles: { value: 45, unit: cycles/KiB, origin: "scaled" }
  checksum_kib_cycles: { value: 468, unit: cycles/KiB, origin: "scaled" }
  tcp_input_cycles: { value: 637, unit: cycles, origin: "scaled" }
  tcp_data_cycles: { value: 390, unit: cycles, origin: "scaled" }
  tcp_output_cycles: { value: 372, unit: cycles, origin: "scaled" }
  work_first_kib_cycles: { value: 925, unit: cycles/KiB, origin: "scaled" }
  work_round_kib_cycles: { value: 128, unit: cycles/KiB, origin: "scaled" }
  tx_check_cycles: { value: 68, unit: cycles, origin: "scaled" }
  tx_copy_kib_cycles: { value: 419, unit: cycles/KiB, origin: "scaled" }
  timer_cycles: { value: 0, unit: cycles, origin: "sDDF's pull request 653: a read takes 1,800 cycles, which the call and the reply already do" }
  arp_cycles: { value: 360, unit: cycles, origin: "scaled" }
  timeout_cycles: { value: 60000, unit: cycles, origin: "sDDF's pull request 702" }
  doorbell_cycles: { value: 1650, unit: cycles, origin: "assumed: the mean of a write, and of one that is read back over PCIe in 1 µs" }

fitted_on: { link_mbps: [10000], clock_mhz: [3300] }

