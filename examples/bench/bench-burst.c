/* Bursts of messages that go as fast as Sprig's queue takes them. */
#include "bench.h"

#if BUILD_WITH_SPRIG
#include "sprig-contiki.h"

#define MAX_BURSTS 2

/* The waiter comes first, so that its callback can find the rest. */
typedef struct {
  sprig_waiter_t waiter;
  uip_ipaddr_t to;
  uint32_t number;
  uint16_t left;
} burst_t;

static burst_t bursts[MAX_BURSTS];

static void
continue_burst(sprig_waiter_t *waiter)
{
  burst_t *burst = (burst_t *)waiter;
  uint16_t size = bench_traffic_size();

  for(; burst->left > 0 && sprig_can_send(size); burst->left--) {
    bench_traffic_send(BENCH_MESSAGE, burst->number++, &burst->to);
  }
  if(burst->left > 0 &&
     sprig_wait_to_send(waiter, size, continue_burst) != SPRIG_OK) {
    burst->left = 0;
  }
}

int
bench_run_burst(char *line)
{
  int32_t number, count;
  uip_ipaddr_t to;

  if(!bench_parse_number(&line, 0, INT32_MAX, &number) ||
     !bench_parse_number(&line, 1, UINT16_MAX, &count) ||
     !bench_parse_address(&line, &to) || !bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  for(burst_t *burst = bursts; burst < &bursts[MAX_BURSTS]; burst++) {
    if(burst->left == 0) {
      sprig_result_t result = sprig_wait_to_send(
          &burst->waiter, bench_traffic_size(), continue_burst);
      burst->to = to;
      burst->number = (uint32_t)number;
      burst->left = result == SPRIG_OK ? (uint16_t)count : 0;
      return result;
    }
  }
  return BENCH_REFUSED;
}

int
bench_run_stop(char *line)
{
  if(!bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  for(burst_t *burst = bursts; burst < &bursts[MAX_BURSTS]; burst++) {
    sprig_cancel_wait(&burst->waiter);
    burst->left = 0;
  }
  return BENCH_OK;
}
#endif /* BUILD_WITH_SPRIG */
