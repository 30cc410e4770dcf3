/* mspdebug's simulator, in which all memory is RAM and the loader fills .data.
 */
#include "board.h"

#define CONSOLE (*(volatile char *)0x00ff)

__asm__(".section .text.reset, \"ax\", @progbits\n"
        ".globl reset\n"
        "reset: mov #stack_top, r1\n"
        "mov #bss_start, r12\n"
        "clr r13\n"
        "mov #bss_size, r14\n"
        "call #memset\n"
        "call #main\n"
        ".section .vectors, \"a\", @progbits\n"
        ".word reset\n");

void
board_put(char c)
{
  CONSOLE = c;
}

/* The simulator stops at a breakpoint here. */
void
board_halt(void)
{
  for(;;) {
  }
}
