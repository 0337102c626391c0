ENTRY(start)
SECTIONS {
  . = 0x70000000;
  .text : { *(.text.start) *(.text*) }
  .rodata : { *(.rodata*) }
  /* Away from the code: QEMU translates a page again whenever it is written to. */
  .bss 0x70100000 (NOLOAD) : { *(.bss*) }
}
