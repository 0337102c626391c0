# yaml-language-server: $schema=../../schema/lab.schema.json
# A board on your desk, cabled to this machine, that already runs sDDF's echo server.
format: 1
address: 192.0.2.7 # replace this with the address that its console printed
generators: builtin
warmup_s: 3
cooldown_s: 1

# For the cycles of each PD, and to recover from a crash, add a command that resets the board and then
# shows its console. "address" can then go.
# boot: ./reset-board.sh && stty -F /dev/ttyUSB0 115200 raw -echo && cat /dev/ttyUSB0
