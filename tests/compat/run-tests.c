/* Runs the release's C tests. test-list.h holds their TEST(name) lines. */
#include "check.h"

#include <stdio.h>
#include <stdlib.h>

#undef TEST
#define TEST(name) void name(void);
#include "test-list.h"

#undef TEST
#define TEST(name) { #name, name },
static const struct {
  const char *name;
  void (*run)(void);
} tests[] = {
#include "test-list.h"
};

int
main(void)
{
  size_t passed = 0;

  for(size_t i = 0; i < COUNT(tests); i++) {
    const char *failure = run_test(tests[i].run);

    if(failure == NULL) {
      passed++;
    } else {
      fprintf(stderr, "%s: %s\n", tests[i].name, failure);
    }
  }
  printf("%zu of the release's %zu C tests pass\n", passed, COUNT(tests));
  return passed == COUNT(tests) ? EXIT_SUCCESS : EXIT_FAILURE;
}
