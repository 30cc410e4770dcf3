/* Assertions. The first that fails ends its test. */
#ifndef CHECK_H_
#define CHECK_H_

#include <stddef.h>

/* At the start of a line, this also adds the test to `cargo test`. */
#define TEST(name) void name(void)

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define CHECK_EQUAL(actual, expected) \
  check_equal((long)(actual), (long)(expected), #actual, __FILE__, __LINE__)
#define CHECK(condition) CHECK_EQUAL(!!(condition), 1)

#define CHECK_BYTES(actual, expected, length) \
  check_bytes(actual, expected, length, __FILE__, __LINE__)

void check_equal(long actual, long expected, const char *what, const char *file,
                 int line);
void check_bytes(const void *actual, const void *expected, size_t length,
                 const char *file, int line);

/* Returns NULL, or the failure. */
const char *run_test(void (*test)(void));

#endif /* CHECK_H_ */
