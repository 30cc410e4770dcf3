ENTRY(reset)
SECTIONS {
  . = 0x200;
  .data : { *(.data .data.*) }
  .bss : { *(.bss .bss.*) }
  .text 0x6000 : { *(.text .text.* .rodata .rodata.*) }
  .vectors 0xfffe : { KEEP(*(.vectors)) }
  stack_top = 0x6000;
  bss_start = ADDR(.bss);
  bss_size = SIZEOF(.bss);
  ASSERT(bss_start + bss_size < stack_top - 0x800, "no room for the stack")
}
