/*
 * The helpers that LLVM's code calls, in LLVM's calling convention. The mspgcc
 * libraries carry a private copy, and the bare-metal images use them as their
 * libc.
 */
#include <stddef.h>
#include <stdint.h>

void *
memcpy(void *to, const void *from, size_t length)
{
  uint8_t *t = to;
  const uint8_t *f = from;

  while(length--) {
    *t++ = *f++;
  }
  return to;
}

void *
memmove(void *to, const void *from, size_t length)
{
  uint8_t *t = to;
  const uint8_t *f = from;

  if((uintptr_t)t <= (uintptr_t)f) {
    return memcpy(to, from, length);
  }
  while(length--) {
    t[length] = f[length];
  }
  return to;
}

void *
memset(void *to, int value, size_t length)
{
  uint8_t *t = to;

  while(length--) {
    *t++ = (uint8_t)value;
  }
  return to;
}

int
memcmp(const void *left, const void *right, size_t length)
{
  const uint8_t *l = left;
  const uint8_t *r = right;

  for(; length--; l++, r++) {
    if(*l != *r) {
      return *l - *r;
    }
  }
  return 0;
}

size_t
strlen(const char *text)
{
  const char *end = text;

  while(*end) {
    end++;
  }
  return end - text;
}

#ifdef __MSP430__

uint16_t
__mspabi_mpyi(uint16_t a, uint16_t b)
{
  uint16_t product = 0;

  for(; b; b >>= 1, a <<= 1) {
    if(b & 1) {
      product += a;
    }
  }
  return product;
}

uint32_t
__mspabi_mpyl(uint32_t a, uint32_t b)
{
  uint32_t product = 0;

  for(; b; b >>= 1, a <<= 1) {
    if(b & 1) {
      product += a;
    }
  }
  return product;
}

uint16_t
__mspabi_divu(uint16_t dividend, uint16_t divisor)
{
  uint32_t rest = 0;

  /* Quotient bits enter the dividend as its own bits leave. */
  for(int bit = 0; bit < 16; bit++) {
    rest = rest << 1 | dividend >> 15;
    dividend <<= 1;
    if(rest >= divisor) {
      rest -= divisor;
      dividend |= 1;
    }
  }
  return dividend;
}

uint16_t
__mspabi_remu(uint16_t dividend, uint16_t divisor)
{
  return dividend - __mspabi_mpyi(__mspabi_divu(dividend, divisor), divisor);
}

/* In the shifts, volatile stops the compiler from turning the loop into a call
 * to itself. */

uint32_t
__mspabi_slll(uint32_t value, uint8_t count)
{
  for(volatile uint8_t left = count; left; left--) {
    value <<= 1;
  }
  return value;
}

uint32_t
__mspabi_srll(uint32_t value, uint8_t count)
{
  for(volatile uint8_t left = count; left; left--) {
    value >>= 1;
  }
  return value;
}

#endif /* __MSP430__ */
