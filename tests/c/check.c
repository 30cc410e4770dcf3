#include "check.h"

#include <setjmp.h>
#include <stdio.h>

/* Tests run side by side, one to a thread. */
static _Thread_local jmp_buf escape;
static _Thread_local char failure[512];

void
check_equal(long actual, long expected, const char *what, const char *file,
            int line)
{
  if(actual != expected) {
    snprintf(failure, sizeof(failure), "%s:%d: %s is %ld, not %ld", file, line,
             what, actual, expected);
    longjmp(escape, 1);
  }
}

void
check_bytes(const void *actual, const void *expected, size_t length,
            const char *file, int line)
{
  for(size_t i = 0; i < length; i++) {
    unsigned char is = ((const unsigned char *)actual)[i];
    unsigned char ought = ((const unsigned char *)expected)[i];

    if(is != ought) {
      char what[32];
      snprintf(what, sizeof(what), "byte %zu", i);
      check_equal(is, ought, what, file, line);
    }
  }
}

const char *
run_test(void (*test)(void))
{
  if(setjmp(escape) != 0) {
    return failure;
  }
  test();
  return NULL;
}
