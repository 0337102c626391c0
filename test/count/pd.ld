ENTRY(start)
SECTIONS {
  . = 0x200000;
  .text : { *(.text.start) *(.text*) *(.rodata*) }
}
