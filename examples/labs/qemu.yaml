# yaml-language-server: $schema=../../schema/lab.schema.json
# sDDF's echo server in QEMU. It tries out a build and a lab file: its timings mean nothing.
# Set SDDF to a checkout of sDDF, and MICROKIT_SDK to the SDK.
format: 1
boot: make -C "${SDDF:?}/examples/echo_server" MICROKIT_BOARD=qemu_virt_aarch64 MICROKIT_CONFIG=benchmark qemu
boot_timeout_s: 600 # the first boot also builds

# The console prints the guest's addresses, which QEMU forwards from ports of this machine.
# Either client may get either address.
forward:
  10.0.2.15: { address: 127.0.0.1, ports: { udp: 1235, tcp: 1236, utilisation: 1237 } }
  10.0.2.16: { address: 127.0.0.1, ports: { udp: 1238, tcp: 1239, utilisation: 1240 } }
generators: builtin
warmup_s: 1
cooldown_s: 1
