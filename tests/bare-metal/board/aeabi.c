/* The ARM run-time helpers that a firmware takes from newlib, here on plain
 * byte loops. */
#include <stddef.h>
#include <stdint.h>

void *memcpy(void *to, const void *from, size_t length);
void *memmove(void *to, const void *from, size_t length);
void *memset(void *to, int value, size_t length);

void
__aeabi_memcpy(void *to, const void *from, size_t length)
{
  memcpy(to, from, length);
}

void
__aeabi_memmove(void *to, const void *from, size_t length)
{
  memmove(to, from, length);
}

void
__aeabi_memset(void *to, size_t length, int value)
{
  memset(to, value, length);
}

void
__aeabi_memclr(void *to, size_t length)
{
  memset(to, 0, length);
}

/* The forms for aligned memory. */
#define ALIGNED(name)                                            \
  extern __typeof__(name) name##4 __attribute__((alias(#name))); \
  extern __typeof__(name) name##8 __attribute__((alias(#name)))

ALIGNED(__aeabi_memcpy);
ALIGNED(__aeabi_memmove);
ALIGNED(__aeabi_memset);
ALIGNED(__aeabi_memclr);

/* Thumb-1 cannot divide. The remainder is returned in the upper word. */
uint64_t
__aeabi_uidivmod(uint32_t dividend, uint32_t divisor)
{
  uint64_t both = dividend;

  /* Quotient bits enter the dividend as its own bits leave. */
  for(int bit = 0; bit < 32; bit++) {
    const int carry = both >> 63;

    both <<= 1;
    if(carry || both >> 32 >= divisor) {
      both -= ((uint64_t)divisor << 32) - 1;
    }
  }
  return both;
}

uint32_t
__aeabi_uidiv(uint32_t dividend, uint32_t divisor)
{
  return __aeabi_uidivmod(dividend, divisor);
}
