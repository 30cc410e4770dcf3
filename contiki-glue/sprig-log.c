#include "sprig-log.h"

#include "net/routing/routing.h"

#include "sprig-log-module.h"

/* A counter has one line in a period, so a flood cannot tie up the UART. */
#define PERIOD_SECONDS 8
#define PATIENCE_SECONDS 300

const char sprig_counter_names[SPRIG_COUNTERS][SPRIG_COUNTER_NAME_BYTES] = {
  [SPRIG_COUNTER_DROPPED] = "dropped",
  [SPRIG_COUNTER_UNDELIVERED] = "undelivered",
  [SPRIG_COUNTER_DUPLICATE] = "duplicate",
  [SPRIG_COUNTER_REJECTED] = "rejected",
  [SPRIG_COUNTER_OVERFLOW] = "overflow",
  [SPRIG_COUNTER_NO_ROUTE] = "no_route",
  [SPRIG_COUNTER_NO_ADDRESS] = "no_address",
  [SPRIG_COUNTER_SEARCH] = "search",
  [SPRIG_COUNTER_UNSTAMPED] = "unstamped",
};

/* These schemes wait for a word from the parent that stock RPL never says. */
static void
log_silent_parent(sprig_node_t *node)
{
#if SPRIG_WITH_CAESAR_UNICAST || SPRIG_WITH_MATRIX
  static uint8_t periods;

  if(!NETSTACK_ROUTING.node_has_joined() || sprig_node_is_reachable(node) > 0) {
    periods = 0;
  } else if(++periods > PATIENCE_SECONDS / PERIOD_SECONDS) {
    periods = 0;
    LOG_WARN("still unreachable: does the parent run Sprig?\n");
  }
#endif
}

void
sprig_log_poll(sprig_node_t *node)
{
  static struct {
    uint16_t period;
    uint16_t counts[SPRIG_COUNTERS];
  } logged;
  uint16_t period;

  if(!LOG_WARN_ENABLED) {
    return;
  }
  period = (uint16_t)clock_seconds() / PERIOD_SECONDS;
  if(period == logged.period) {
    return;
  }
  logged.period = period;
  for(unsigned counter = 0; counter < SPRIG_COUNTERS; counter++) {
    uint16_t count = 0;
    sprig_node_counter(node, counter, &count);
    /* Duplicates are harmless. */
    if(count != logged.counts[counter] && counter != SPRIG_COUNTER_DUPLICATE) {
      logged.counts[counter] = count;
      LOG_WARN("%s: %u\n", sprig_counter_names[counter], count);
    }
  }
  log_silent_parent(node);
}
