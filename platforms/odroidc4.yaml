extends: maaxboard
clock_mhz: 1200
nic: {tx_coalesce_frames: 1}
testbed: {switch_buffer_kib: 180}
