# Where `calibrate` starts from for the MaaXBoard. A bare number is a first guess, and is fitted.
format: 1
description: "Avnet MaaXBoard (i.MX8MQ) at 1.0 GHz, with the sDDF of late 2025"
extends: imx8mm
clock_mhz: 1000
testbed:
  delay_us: 60
  moderation_us: 10
  wake_us: 10
  cpu_reading_pct: { value: 100, origin: "assumed: the serial log agrees with the idle thread" }
costs:
  wakeup_cycles: 900
  driver_wakeup_cycles: 900
  client_wakeup_cycles: 1500
  driver_rx_cycles: 500
  driver_tx_cycles: 500
  invalidate_cycles: 300
  rx_mux_cycles: 150
  tx_mux_cycles: 100
  copy_kib_cycles: 900
  client_rx_cycles: 700
  client_tx_cycles: 600
