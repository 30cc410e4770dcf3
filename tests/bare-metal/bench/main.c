#include "probe.h"

void
run(void)
{
  MEASURE("empty", (void)0);
  bench_baseline();
  bench_scheme();
}
