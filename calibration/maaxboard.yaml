# Where `calibrate` starts from for the MaaXBoard. A bare number is a first guess, and is fitted.
format: 1
description: 'Avnet MaaXBoard (i.MX8MQ) at 1.0 GHz, with the sDDF of late 2025'
extends: imx8mm
clock_mhz: 1000
testbed:
  delay_us: 46
  moderation_us: 10
  switch_buffer_kib: 66
  send_buffer_kib: { value: 480, origin: 'inferred from the RTT of TCP in overload' }
  cpu_reading_pct: { value: 100, origin: 'assumed: the serial log agrees with the idle thread' }
costs:
  signal_cycles: 550
  switch_cycles: 500
  irq_cycles: 650
  driver_irq_cycles: 400
  wakeup_cycles: 1200
  driver_wakeup_cycles: 1000
  client_wakeup_cycles: 2200
  driver_rx_cycles: 600
  driver_tx_cycles: 450
  invalidate_cycles: 260
  rx_mux_cycles: 170
  tx_mux_cycles: 70
  copy_kib_cycles: 1000
  client_rx_cycles: 800
  client_tx_cycles: 600
  tcp_input_cycles: 1000
  tcp_data_cycles: 1000
  tcp_output_cycles: 1000
  timer_cycles: { value: 1700, origin: "read off the timer's counters in a run of stock TCP" }
