/* Text output that needs no libc and is the same on every board. */
#include "board.h"

void
print(const char *text)
{
  while(*text) {
    board_put(*text++);
  }
}

void
print_bytes(const char *label, const void *bytes, uint16_t length)
{
  const uint8_t *byte = bytes;

  print(label);
  for(uint16_t i = 0; i < length; i++) {
    /* mspdebug breaks long lines. */
    if(i % 32 == 0) {
      print(i ? "\n  " : " ");
    }
    board_put("0123456789abcdef"[byte[i] >> 4]);
    board_put("0123456789abcdef"[byte[i] & 15]);
  }
  board_put('\n');
}

void
print_value(const char *label, uint16_t value)
{
  const uint8_t bytes[] = { value >> 8, value & 0xff };

  print_bytes(label, bytes, sizeof(bytes));
}

void
fail(const char *what)
{
  print("FAILED: ");
  print(what);
  print("\n");
  board_halt();
}

int
main(void)
{
  run();
  print("done\n");
  board_halt();
}
