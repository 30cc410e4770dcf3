/* The ARM run-time helpers that a firmware takes from newlib, here on plain
 * byte loops. */
#include <stddef.h>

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
