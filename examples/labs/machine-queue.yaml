# yaml-language-server: $schema=../../schema/lab.schema.json
# A shared lab that runs seL4's machine queue. Replace the board's name and the daemons' addresses with yours.
format: 1
# The lock is under this run's key, so "release" cannot free someone else's. Others may reclaim it after an hour.
acquire: mq.sh sem -wait odroidc4_1 -k "$SDDF_BENCH_RUN" -T 3600
# An "acquire" that was interrupted leaves a waiter, which would take the lock later.
release: >-
  mq.sh sem -cancel odroidc4_1 -k "$SDDF_BENCH_RUN";
  mq.sh sem -signal odroidc4_1 -k "$SDDF_BENCH_RUN"

# Links the ELF files in build/ again, with the point's priorities and budgets. The spec needs "microkit".
build: >-
  "$MICROKIT_SDK/bin/microkit" "$SDDF_BENCH_SYSTEM" --search-path build
  --board odroidc4 --config benchmark -o loader.img -r report.txt
build_reads: [system]
images: [loader.img]
boot: mq.sh run -n -c '' -a -f loader.img -s odroidc4_1

generators: [192.0.2.11, 192.0.2.12, 192.0.2.13, 192.0.2.14]
warmup_s: 10
cooldown_s: 10
