/* QEMU's mps2-an385. The loader fills .data, and RAM starts as zeros. */
#include "board.h"

#define UART_DATA (*(volatile uint32_t *)0x40004000)
#define UART_CONTROL (*(volatile uint32_t *)0x40004008)
#define UART_TRANSMIT 1

int main(void);
extern char stack_top[];

void
board_put(char c)
{
  UART_CONTROL = UART_TRANSMIT;
  UART_DATA = (uint8_t)c;
}

void
board_halt(void)
{
  for(;;) {
    /* Semihosting: SYS_EXIT, "application exit". */
    __asm__ volatile("movs r0, #0x18\n ldr r1, =0x20026\n bkpt 0xab" ::
                         : "r0", "r1");
  }
}

static void
fault(void)
{
  fail("hard fault");
}

/* Initial stack, reset, NMI and hard fault. */
__attribute__((section(".vectors"),
               used)) static const void *const vectors[] = {
  stack_top,
  main,
  fault,
  fault,
};
