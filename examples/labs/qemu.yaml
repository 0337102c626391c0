# yaml-language-server: $schema=../../schema/lab.schema.json
# sDDF's echo server in QEMU. It tries out a build and a lab file: its timings mean nothing.
# Put a benchmark build for qemu_virt_aarch64 beside this file, as loader.img. QEMU listens on loopback alone.
format: 1
boot: >-
  echo QEMU is starting; exec qemu-system-aarch64 -machine virt,virtualization=on -cpu cortex-a53 -m 2G
  -device loader,file=loader.img,addr=0x70000000,cpu-num=0
  -global virtio-mmio.force-legacy=false -device virtio-net-device,netdev=net,bus=virtio-mmio-bus.0
  -netdev user,id=net,ipv6=off,hostfwd=udp:127.0.0.1:1235-10.0.2.15:1235,hostfwd=tcp:127.0.0.1:1236-10.0.2.15:1236,hostfwd=tcp:127.0.0.1:1237-10.0.2.15:1237,hostfwd=udp:127.0.0.1:1238-10.0.2.16:1235,hostfwd=tcp:127.0.0.1:1239-10.0.2.16:1236,hostfwd=tcp:127.0.0.1:1240-10.0.2.16:1237
  -display none -monitor none -serial stdio
boot_marker: QEMU is starting
images: [loader.img]

# The console prints the guest's addresses, which QEMU forwards from ports of this machine.
# Either client may get either address.
forward:
  10.0.2.15: { address: 127.0.0.1, ports: { udp: 1235, tcp: 1236, utilisation: 1237 } }
  10.0.2.16: { address: 127.0.0.1, ports: { udp: 1238, tcp: 1239, utilisation: 1240 } }
generators: builtin
warmup_s: 1
cooldown_s: 1
