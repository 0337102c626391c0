# Where `calibrate` starts from for the Odroid C4. A bare number is a first guess, and is fitted.
format: 1
description: 'Hardkernel Odroid C4 (Amlogic S905X3) at 1.2 GHz, with the sDDF of late 2025'
extends: maaxboard
clock_mhz: 1200
nic:
  tx_coalesce_frames: { value: 1, origin: "sDDF's driver" }
testbed:
  delay_us: 60
  switch_buffer_kib: 180
costs:
  checksum_kib_cycles: 1040
  smp_entry_cycles: 350
  smp_switch_cycles: 600
  ipi_receive_cycles: 500
  smp_remote_entry_cycles: 60
