format: 1
description: "Hardkernel Odroid C4 (Amlogic S905X3) at 1.2 GHz, with the sDDF of late 2025"
clock_mhz: 1200
cores: 4

nic:
  checksums: offloaded
  irq: normal
  # Line rate
  link_mbps: { value: 1000, unit: Mb/s, origin: "thesis, Chapter 7" }
  # Size of each hardware ring under sDDF
  ring_descriptors: { value: 256, unit: descriptors, origin: "sDDF's driver" }
  # Sent frames that raise an interrupt
  tx_coalesce_frames: { value: 1, unit: frames, origin: "sDDF's driver" }
  # Time from the first sent frame to the interrupt
  tx_coalesce_us: { value: 137, unit: µs, origin: "carried over from an earlier fit" }

testbed:
  # Fixed delay outside the board, both ways together
  delay_us: { value: 77, unit: µs, origin: "fitted" }
  # Interrupt moderation in each generator's NIC
  moderation_us: { value: 22, unit: µs, origin: "fitted" }
  # How long the core that takes a generator's interrupts needs to leave its deepest idle state
  wake_us: { value: 0, unit: µs, origin: "ipbench's generators spin" }
  # The switch's buffer for the board's port
  switch_buffer_kib: { value: 187, unit: KiB, origin: "fitted" }
  # The data that each generator's TCP socket holds
  send_buffer_kib: { value: 480, unit: KiB, origin: "inferred from the RTT of TCP in overload" }
  # What a saturated core reads under seL4
  cpu_reading_pct: { value: 100, unit: "%", origin: "assumed: the serial log agrees with the idle thread" }

linux:
  # Size of each hardware ring
  ring_descriptors: { value: 512, unit: descriptors, origin: "Linux 6.1's driver" }
  # Frames that raise an interrupt, each way
  coalesce_frames: { value: 200, unit: frames, origin: "Linux 6.1's driver" }
  # Time from the first frame to the interrupt, each way
  coalesce_us: { value: 1000, unit: µs, origin: "Linux 6.1's driver" }
  # Packets in one NAPI poll
  poll_packets: { value: 64, unit: packets, origin: "Linux 6.1" }
  # Packets that a softirq polls in one go before it hands over to ksoftirqd
  softirq_packets: { value: 300, unit: packets, origin: "default" }
  # The middle clock over the board's, which is the lowest
  mid_clock_ratio: { value: 1, unit: ratio, origin: "default" }
  # The highest clock over the board's
  top_clock_ratio: { value: 1, unit: ratio, origin: "default" }
  # How long an idle core takes to wake, where no meter keeps it running
  idle_exit_us: { value: 122, unit: µs, origin: "carried over from an earlier fit" }
  # Packets that a socket's receive buffer holds
  socket_packets: { value: 89, unit: packets, origin: "carried over from an earlier fit" }
  # How far a task may get ahead of its fair share
  slice_us: { value: 750, unit: µs, origin: "assumed: the fair scheduler's least granularity" }
  # What a saturated core reads under the cache-walking meter
  cpu_reading_pct: { value: 96, unit: "%", origin: "read off saturated runs" }

costs:
  # Kernel: a signal, or an IRQ acknowledgement
  signal_cycles: { value: 545, unit: cycles, origin: "fitted" }
  # Kernel: a wait
  wait_cycles: { value: 130, unit: cycles, origin: "assumed" }
  # Kernel: a switch of threads
  switch_cycles: { value: 1525, unit: cycles, origin: "fitted" }
  # Kernel: an interrupt, less the switch
  irq_cycles: { value: 536, unit: cycles, origin: "fitted" }
  # Kernel: a protected call, or its reply
  call_cycles: { value: 300, unit: cycles, origin: "seL4/sel4bench-results" }
  # SMP kernel: surcharge on every entry
  smp_entry_cycles: { value: 156, unit: cycles, origin: "fitted" }
  # SMP kernel: surcharge on a switch, outside the lock
  smp_switch_cycles: { value: 562, unit: cycles, origin: "fitted" }
  # SMP kernel: sending an IPI
  ipi_send_cycles: { value: 340, unit: cycles, origin: "assumed" }
  # SMP kernel: taking an IPI
  ipi_receive_cycles: { value: 339, unit: cycles, origin: "fitted" }
  # Cache misses for a queue entry from another core
  smp_remote_entry_cycles: { value: 26, unit: cycles, origin: "fitted" }
  # Cache misses for packet data in another core's cache
  smp_remote_kib_cycles: { value: 120, unit: cycles/KiB, origin: "assumed" }
  # Tx mux: a surcharge on each packet under round-robin or priority on the SMP kernel, which no known mechanism needs
  smp_arbitration_cycles: { value: 0, unit: cycles, origin: "no mechanism needs it" }
  # A mux's or copier's event loop, on each wake-up
  wakeup_cycles: { value: 583, unit: cycles, origin: "fitted" }
  # The driver's event loop, on each wake-up
  driver_wakeup_cycles: { value: 816, unit: cycles, origin: "fitted" }
  # Driver: reading and clearing the NIC's events
  driver_irq_cycles: { value: 302, unit: cycles, origin: "fitted" }
  # Driver: taking or refilling an Rx descriptor
  driver_rx_cycles: { value: 477, unit: cycles, origin: "fitted" }
  # Driver: filling or reclaiming a Tx descriptor
  driver_tx_cycles: { value: 428, unit: cycles, origin: "fitted" }
  # Rx mux: invalidating a buffer (a system call in the thesis)
  invalidate_cycles: { value: 227, unit: cycles, origin: "fitted" }
  # Rx mux: looking up and forwarding a packet
  rx_mux_cycles: { value: 252, unit: cycles, origin: "fitted" }
  # Tx mux: forwarding a packet
  tx_mux_cycles: { value: 50, unit: cycles, origin: "fitted" }
  # A mux: returning a free buffer
  return_cycles: { value: 100, unit: cycles, origin: "assumed" }
  # A copier: a packet's descriptors
  copier_cycles: { value: 200, unit: cycles, origin: "assumed" }
  # Copying received data into memory that is not in the cache
  copy_kib_cycles: { value: 917, unit: cycles/KiB, origin: "fitted" }
  # The client's event loop, on each wake-up
  client_wakeup_cycles: { value: 1751, unit: cycles, origin: "fitted" }
  # Client: lwIP input
  client_rx_cycles: { value: 1064, unit: cycles, origin: "fitted" }
  # Client: lwIP output
  client_tx_cycles: { value: 887, unit: cycles, origin: "fitted" }
  # Client: copying into a Tx buffer
  client_copy_kib_cycles: { value: 400, unit: cycles/KiB, origin: "assumed" }
  # Client: putting a packet on the backlog and taking it off
  client_backlog_cycles: { value: 682, unit: cycles, origin: "carried over from an earlier fit" }
  # Client: allocating and filling a packet of its own
  client_build_kib_cycles: { value: 100, unit: cycles/KiB, origin: "assumed" }
  # Cleaning the cache before DMA
  clean_kib_cycles: { value: 350, unit: cycles/KiB, origin: "assumed" }
  # Client: a checksum in software
  checksum_kib_cycles: { value: 1014, unit: cycles/KiB, origin: "fitted" }
  # Client: what TCP adds to the input of any segment, its ACK included
  tcp_input_cycles: { value: 1496, unit: cycles, origin: "fitted" }
  # Client: TCP's receive callback and queueing the echo, less the copy
  tcp_data_cycles: { value: 845, unit: cycles, origin: "fitted" }
  # Client: what TCP adds to the output of a segment
  tcp_output_cycles: { value: 833, unit: cycles, origin: "fitted" }
  # `work`: the cold misses of the first round
  work_first_kib_cycles: { value: 2055, unit: cycles/KiB, origin: "carried over from an earlier fit" }
  # `work`: each round
  work_round_kib_cycles: { value: 284, unit: cycles/KiB, origin: "carried over from an earlier fit" }
  # Tx copier: checking a packet's headers
  tx_check_cycles: { value: 150, unit: cycles, origin: "assumed" }
  # Tx copier: copying a packet and cleaning the copy
  tx_copy_kib_cycles: { value: 931, unit: cycles/KiB, origin: "carried over from an earlier fit" }
  # Timer driver: reading the time or setting a timeout
  timer_cycles: { value: 1700, unit: cycles, origin: "read off the timer's counters in a run of stock TCP" }
  # ARP: one request or registration
  arp_cycles: { value: 800, unit: cycles, origin: "assumed" }
  # Linux: an interrupt and the start of its poll
  linux_irq_cycles: { value: 8619, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: a packet from the NIC to the socket
  linux_rx_cycles: { value: 10544, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: freeing a sent packet
  linux_tx_done_cycles: { value: 2000, unit: cycles, origin: "assumed" }
  # Linux: a core leaving idle
  linux_wakeup_cycles: { value: 1200, unit: cycles, origin: "assumed: 1 µs" }
  # Linux: a switch to a task
  linux_switch_cycles: { value: 2365, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: what the cache-walking meter adds when a process resumes on a core that was idle
  linux_resume_cycles: { value: 467305, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: a receive call, less its copy
  linux_receive_cycles: { value: 2000, unit: cycles, origin: "assumed" }
  # Linux: a send call, less its copy
  linux_send_cycles: { value: 12706, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: cache misses for a packet received on another core
  linux_remote_cycles: { value: 4814, unit: cycles, origin: "carried over from an earlier fit" }
  # Linux: a process resuming on another core than the one that woke it
  linux_remote_wake_cycles: { value: 13785, unit: cycles, origin: "carried over from an earlier fit" }

# The pair of runs in sDDF's pull request 732 shows no cost. The upper end is assumed.
dmb_cycles: { likely: 0, least: 0, most: 5 }

often_in:
  description: "its NIC's interrupt sticks once 2 GiB have arrived, which is a minute at 300 Mb/s"
  nic: { irq: stuck }

fitted_on:
  packet_bytes: [368, 1460, 1472]
  link_mbps: [1000]
  clock_mhz: [1200]
  stack: [sddf]
  protocol: [upstream]
  kernel: [smp, uniprocessor]
  transport: [tcp, udp]
  checksums: [offloaded, software]

error_pct:
  throughput: 0.1
  cpu: 1.6
  rtt: 6.3

# The mean over the blind runs of docs/fidelity.md.
unfitted_error_pct:
  throughput: 0.0
  cpu: 6.4
  rtt: 3.1

fitted_to:
  - "offloaded-a to 100 (odroidc4, offloaded; 4 points)"
  - "offloaded-c to 100 (odroidc4, offloaded; 4 points)"
  - "offloaded-a from 300 (odroidc4, offloaded-stuck; 8 points)"
  - "offloaded-c from 300 (odroidc4, offloaded-stuck; 8 points)"
  - "software to 100 (odroidc4, software; 4 points)"
  - "old-driver to 100 (odroidc4, software; 4 points)"
  - "packet-sizes (odroidc4, software; 20 points)"
  - "software from 300 (odroidc4, software-stuck; 8 points)"
  - "old-driver from 300 to 800 (odroidc4, software-stuck; 6 points)"
  - "old-driver-smp to 100 (odroidc4, two-cores; 4 points)"
  - "old-driver-smp from 300 to 800 (odroidc4, two-cores-stuck; 6 points)"
  - "odroidc4-tuned from 50 to 100 (odroidc4, tcp; 2 points)"
  - "odroidc4-tuned from 300 to 800 (odroidc4, tcp-stuck; 6 points)"
  - "odroidc4-tuned from 970 (odroidc4, tcp-stuck; 1 point)"
  - "at 10,000 samples a point"
