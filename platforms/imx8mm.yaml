format: 1
description: "NXP i.MX8MM at 1.2 GHz, on the test bed of Lucy Parker's thesis"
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
  tx_coalesce_frames: { value: 128, unit: frames, origin: "sDDF's driver" }
  # Time from the first sent frame to the interrupt
  tx_coalesce_us: { value: 134, unit: µs, origin: "fitted" }

testbed:
  # Fixed delay outside the board, both ways together
  delay_us: { value: 22, unit: µs, origin: "fitted" }
  # Interrupt moderation in each generator's NIC
  moderation_us: { value: 469, unit: µs, origin: "fitted" }
  # How long the core that takes a generator's interrupts needs to leave its deepest idle state
  wake_us: { value: 0, unit: µs, origin: "ipbench's generators spin" }
  # The switch's buffer for the board's port
  switch_buffer_kib: { value: 54, unit: KiB, origin: "fitted" }
  # The data that each generator's TCP socket holds
  send_buffer_kib: { value: 480, unit: KiB, origin: "default" }
  # What a saturated core reads under seL4
  cpu_reading_pct: { value: 98, unit: "%", origin: "read off saturated runs" }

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
  softirq_packets: { value: 300, unit: packets, origin: "Linux 6.1" }
  # The middle clock over the board's, which is the lowest
  mid_clock_ratio: { value: 1.3333, unit: ratio, origin: "the SoC's 1.6 GHz" }
  # The highest clock over the board's
  top_clock_ratio: { value: 1.5, unit: ratio, origin: "the SoC's 1.8 GHz" }
  # How long an idle core takes to wake, where no meter keeps it running
  idle_exit_us: { value: 122, unit: µs, origin: "fitted" }
  # Packets that a socket's receive buffer holds
  socket_packets: { value: 89, unit: packets, origin: "fitted" }
  # How far a task may get ahead of its fair share
  slice_us: { value: 750, unit: µs, origin: "assumed: the fair scheduler's least granularity" }
  # What a saturated core reads under the cache-walking meter
  cpu_reading_pct: { value: 96, unit: "%", origin: "read off saturated runs" }

costs:
  # Kernel: a signal, or an IRQ acknowledgement
  signal_cycles: { value: 332, unit: cycles, origin: "fitted" }
  # Kernel: a wait
  wait_cycles: { value: 130, unit: cycles, origin: "assumed" }
  # Kernel: a switch of threads
  switch_cycles: { value: 193, unit: cycles, origin: "fitted" }
  # Kernel: an interrupt, less the switch
  irq_cycles: { value: 869, unit: cycles, origin: "fitted" }
  # Kernel: a protected call, or its reply
  call_cycles: { value: 300, unit: cycles, origin: "seL4/sel4bench-results" }
  # SMP kernel: surcharge on every entry
  smp_entry_cycles: { value: 642, unit: cycles, origin: "fitted" }
  # SMP kernel: surcharge on a switch, outside the lock
  smp_switch_cycles: { value: 2130, unit: cycles, origin: "fitted" }
  # SMP kernel: sending an IPI
  ipi_send_cycles: { value: 340, unit: cycles, origin: "assumed" }
  # SMP kernel: taking an IPI
  ipi_receive_cycles: { value: 850, unit: cycles, origin: "fitted" }
  # Cache misses for a queue entry from another core
  smp_remote_entry_cycles: { value: 62, unit: cycles, origin: "fitted" }
  # Cache misses for packet data in another core's cache
  smp_remote_kib_cycles: { value: 120, unit: cycles/KiB, origin: "assumed" }
  # Tx mux: a surcharge on each packet under round-robin or priority on the SMP kernel, which no known mechanism needs
  smp_arbitration_cycles: { value: 0, unit: cycles, origin: "no mechanism needs it" }
  # A mux's or copier's event loop, on each wake-up
  wakeup_cycles: { value: 49, unit: cycles, origin: "fitted" }
  # The driver's event loop, on each wake-up
  driver_wakeup_cycles: { value: 681, unit: cycles, origin: "fitted" }
  # Driver: reading and clearing the NIC's events
  driver_irq_cycles: { value: 1532, unit: cycles, origin: "fitted" }
  # Driver: taking or refilling an Rx descriptor
  driver_rx_cycles: { value: 354, unit: cycles, origin: "fitted" }
  # Driver: filling or reclaiming a Tx descriptor
  driver_tx_cycles: { value: 347, unit: cycles, origin: "fitted" }
  # Rx mux: invalidating a buffer (a system call in the thesis)
  invalidate_cycles: { value: 1175, unit: cycles, origin: "fitted" }
  # Rx mux: looking up and forwarding a packet
  rx_mux_cycles: { value: 860, unit: cycles, origin: "fitted" }
  # Tx mux: forwarding a packet
  tx_mux_cycles: { value: 463, unit: cycles, origin: "fitted" }
  # A mux: returning a free buffer
  return_cycles: { value: 100, unit: cycles, origin: "assumed" }
  # A copier: a packet's descriptors
  copier_cycles: { value: 200, unit: cycles, origin: "assumed" }
  # Copying received data into memory that is not in the cache
  copy_kib_cycles: { value: 957, unit: cycles/KiB, origin: "the MaaXBoard's serial log, for the same core" }
  # The client's event loop, on each wake-up
  client_wakeup_cycles: { value: 167, unit: cycles, origin: "fitted" }
  # Client: lwIP input
  client_rx_cycles: { value: 699, unit: cycles, origin: "fitted" }
  # Client: lwIP output
  client_tx_cycles: { value: 3200, unit: cycles, origin: "fitted" }
  # Client: copying into a Tx buffer
  client_copy_kib_cycles: { value: 400, unit: cycles/KiB, origin: "assumed" }
  # Client: putting a packet on the backlog and taking it off
  client_backlog_cycles: { value: 767, unit: cycles, origin: "fitted" }
  # Client: allocating and filling a packet of its own
  client_build_kib_cycles: { value: 100, unit: cycles/KiB, origin: "assumed" }
  # Cleaning the cache before DMA
  clean_kib_cycles: { value: 350, unit: cycles/KiB, origin: "assumed" }
  # Client: a checksum in software
  checksum_kib_cycles: { value: 1040, unit: cycles/KiB, origin: "default" }
  # Client: what TCP adds to the input of any segment, its ACK included
  tcp_input_cycles: { value: 1200, unit: cycles, origin: "default" }
  # Client: TCP's receive callback and queueing the echo, less the copy
  tcp_data_cycles: { value: 1300, unit: cycles, origin: "default" }
  # Client: what TCP adds to the output of a segment
  tcp_output_cycles: { value: 650, unit: cycles, origin: "default" }
  # `work`: the cold misses of the first round
  work_first_kib_cycles: { value: 1521, unit: cycles/KiB, origin: "fitted" }
  # `work`: each round
  work_round_kib_cycles: { value: 288, unit: cycles/KiB, origin: "fitted" }
  # Tx copier: checking a packet's headers
  tx_check_cycles: { value: 150, unit: cycles, origin: "assumed" }
  # Tx copier: copying a packet and cleaning the copy
  tx_copy_kib_cycles: { value: 923, unit: cycles/KiB, origin: "fitted" }
  # Timer driver: reading the time or setting a timeout
  timer_cycles: { value: 861, unit: cycles, origin: "fitted" }
  # ARP: one request or registration
  arp_cycles: { value: 800, unit: cycles, origin: "assumed" }
  # Linux: an interrupt and the start of its poll
  linux_irq_cycles: { value: 8619, unit: cycles, origin: "fitted" }
  # Linux: a packet from the NIC to the socket
  linux_rx_cycles: { value: 10544, unit: cycles, origin: "fitted" }
  # Linux: freeing a sent packet
  linux_tx_done_cycles: { value: 2000, unit: cycles, origin: "assumed" }
  # Linux: a core leaving idle
  linux_wakeup_cycles: { value: 1200, unit: cycles, origin: "assumed: 1 µs" }
  # Linux: a switch to a task
  linux_switch_cycles: { value: 2365, unit: cycles, origin: "fitted" }
  # Linux: what the cache-walking meter adds when a process resumes on a core that was idle
  linux_resume_cycles: { value: 467305, unit: cycles, origin: "fitted" }
  # Linux: a receive call, less its copy
  linux_receive_cycles: { value: 2000, unit: cycles, origin: "assumed" }
  # Linux: a send call, less its copy
  linux_send_cycles: { value: 12706, unit: cycles, origin: "fitted" }
  # Linux: cache misses for a packet received on another core
  linux_remote_cycles: { value: 4814, unit: cycles, origin: "fitted" }
  # Linux: a process resuming on another core than the one that woke it
  linux_remote_wake_cycles: { value: 13785, unit: cycles, origin: "fitted" }

fitted_on:
  packet_bytes: [1472]
  link_mbps: [1000]
  clock_mhz: [1200]
  stack: [linux, sddf]
  protocol: [thesis]
  kernel: [smp, uniprocessor]
  transport: [udp]
  checksums: [offloaded]
  features: []

error_pct:
  throughput: 0.7
  cpu: 3.2
  rtt: 6.8

# The mean over the blind runs of docs/fidelity.md.
unfitted_error_pct:
  throughput: 1.0
  cpu: 4.1
  rtt: 7.5

fitted_to:
  - "5-comp (single-client, sddf; 10 points)"
  - "6.1.1-linux (single-client, linux; 9 points)"
  - "SMP_single_core (multicore, smp-one-core; 10 points)"
  - "SMP_two_cores (multicore, smp-two-cores; 10 points)"
  - "linux_multicore (multicore, linux; 10 points)"
  - "linux-one-core (linux, stock; 10 points)"
  - "linux-two-cores (linux, stock-two-cores; 10 points)"
  - "driver_multicore_dist (isolation, driver; 10 points)"
  - "client_multicore_dist (isolation, client; 10 points)"
  - "clientX_tx_round_robin (round-robin, default; 5 points)"
  - "clientX_AgtB_Overload (overload, inferred; 5 points)"
  - "clientX_multicore_overload (four-clients, one-driver; 5 points)"
  - "7.18a core-N (four-clients, one-driver; 5 points)"
  - "clientX_AB_RxU16 (equal-priority, limited; 5 points)"
  - "clientX_Tx_Limited (bandwidth-limit, limited-rxu; 5 points)"
  - "7.4 echo (asymmetric, echo; 1 point)"
  - "7.4 rx-mostly (asymmetric, rx-mostly; 1 point)"
  - "7.4 tx-mostly (asymmetric, tx-mostly; 1 point)"
  - "7.4 tx-initiated (asymmetric, tx-initiated; 1 point)"
  - "7.9 tx-queue-size (queue-size, default; 7 points)"
  - "7.15 split-driver (split-driver, two-drivers; 10 points)"
  - "7.19 tx-copy (tx-copy, with-copier; 10 points)"
  - "at 20,000 samples a point"
