/* The baseline: a linear scan of a table of 100 host routes under one /64
 * prefix. */
#include "probe.h"

#include <stddef.h>

#define ROUTES 100
#define WORDS 8

struct route {
  uint16_t destination[WORDS];
  uint16_t next_hop;
};

/* Not static, so that the compiler cannot work the answers out. */
struct route routes[ROUTES];

static int
is_same(const uint16_t *left, const uint16_t *right)
{
  for(int word = 0; word < WORDS - 1; word++) {
    if(left[word] != right[word]) {
      return 0;
    }
  }
  return 1;
}

/* Tries the last word first, where addresses differ, so most entries cost one
 * comparison. */
__attribute__((noinline)) const struct route *
route_scan(const uint16_t *destination)
{
  const uint16_t last = destination[WORDS - 1];

  for(const struct route *route = routes; route != routes + ROUTES; route++) {
    if(route->destination[WORDS - 1] == last &&
       is_same(route->destination, destination)) {
      return route;
    }
  }
  return NULL;
}

void
bench_baseline(void)
{
  const struct route *found;

  for(uint16_t i = 0; i < ROUTES; i++) {
    routes[i] =
        (struct route){ { 0xfd00, 0, 0, 0, 0x0212, 0x4b00, 0x0615, i + 2 },
                        i & 3 };
  }

  MEASURE("baseline-50th-of-100", found = route_scan(routes[49].destination));
  REQUIRE(found == &routes[49]);
  MEASURE("baseline-last-of-100",
          found = route_scan(routes[ROUTES - 1].destination));
  REQUIRE(found == &routes[ROUTES - 1]);
}
