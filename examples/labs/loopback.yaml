# yaml-language-server: $schema=../../schema/lab.schema.json
# No board at all: an echo server on this machine stands in for one, to show what a board run does.
format: 1
boot: node loopback-board.js
boot_marker: The stand-in is starting
ports: { udp: 21235, tcp: 21236, utilisation: 21237 }
generators: builtin
warmup_s: 0.5
cooldown_s: 0.1
