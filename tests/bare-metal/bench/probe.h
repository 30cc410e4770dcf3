/* Marks the stretches of code that `make bench` counts. */
#ifndef PROBE_H_
#define PROBE_H_

#include "board.h"

/* The emulators count what runs between these two. */
void probe_start(void);
void probe_stop(void);

/* `name` is one word. It needs a line in mk/budgets.txt unless it starts with
 * "baseline". */
#define MEASURE(name, statement) \
  do {                           \
    print("case ");              \
    print(name);                 \
    print("\n");                 \
    probe_start();               \
    statement;                   \
    probe_stop();                \
  } while(0)

void bench_baseline(void);

/* A scheme's cases, in bench/<scheme>.c or else bench/any.c. */
void bench_scheme(void);

#endif /* PROBE_H_ */
