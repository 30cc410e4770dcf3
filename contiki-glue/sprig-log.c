/* Makes trouble known in the log. */
#include "sprig-private.h"

#include "net/routing/routing.h"

#include "sys/log.h"
#define LOG_MODULE "Sprig"
#define LOG_LEVEL SPRIG_LOG_LEVEL

#define COUNTERS (SPRIG_COUNTER_UNSTAMPED + 1)
/* A kind of line comes once in a period, so a flood cannot tie up the UART. */
#define PERIOD_SECONDS 8
#define PATIENCE_SECONDS 300

/* Sky has no flash to spare for words, so it logs only counters, by number. */
#ifdef __MSP430__
#define WORDS 0
#else
#define WORDS 1
#endif

/* Bit n: error -n has been logged in this period. */
static uint16_t errors_logged;

static const char *
cause(sprig_result_t error)
{
  switch(error) {
  case SPRIG_ERROR_QUEUE_FULL:
    return "queue full";
  case SPRIG_ERROR_MALFORMED:
    return "malformed, or other settings";
  case SPRIG_ERROR_VERSION:
    return "other wire version";
  case SPRIG_ERROR_HOP_LIMIT:
    return "hop limit spent";
  case SPRIG_ERROR_TABLE_FULL:
    return "table full";
  default:
    return "?";
  }
}

void
sprig_log_refusal(sprig_result_t error, const linkaddr_t *sender)
{
  uint16_t bit = 1u << (-error & 15);

  if(!WORDS || !LOG_WARN_ENABLED || errors_logged & bit) {
    return;
  }
  errors_logged |= bit;
  LOG_WARN("packet refused: error %d, %s", error, cause(error));
  if(sender != NULL) {
    LOG_WARN_(", from ");
    LOG_WARN_LLADDR(sender);
  }
  LOG_WARN_("\n");
}

static void
log_counter(uint16_t counter, uint16_t count)
{
  /* The others are harmless, or have had their line as refusals. */
  static const char *const events[COUNTERS] = {
    [SPRIG_COUNTER_DROPPED] = "packets dropped",
    [SPRIG_COUNTER_UNDELIVERED] = "packets not acked",
#if SPRIG_WITH_ORPL
    [SPRIG_COUNTER_REJECTED] = "foreign or bad frames",
#endif
    [SPRIG_COUNTER_OVERFLOW] = "table full",
    [SPRIG_COUNTER_NO_ROUTE] = "no route",
#if SPRIG_WITH_MATRIX
    [SPRIG_COUNTER_NO_ADDRESS] = "out of addresses",
#endif
    [SPRIG_COUNTER_UNSTAMPED] = "neighbour without Sprig",
  };

  if(WORDS && events[counter] != NULL) {
    LOG_WARN("%s: %u so far\n", events[counter], count);
  } else if(!WORDS && counter != SPRIG_COUNTER_DUPLICATE) {
    LOG_WARN("counter %u: %u\n", counter, count);
  }
}

/* These schemes wait for a word from the parent that stock RPL never says. */
static void
log_silent_parent(void)
{
#if SPRIG_WITH_CAESAR || SPRIG_WITH_MATRIX
  static uint8_t periods;

  if(!NETSTACK_ROUTING.node_has_joined() ||
     sprig_node_is_reachable(sprig_node) > 0) {
    periods = 0;
  } else if(++periods > PATIENCE_SECONDS / PERIOD_SECONDS) {
    periods = 0;
    LOG_WARN("still unreachable: does the parent run Sprig?\n");
  }
#endif
}

void
sprig_log_poll(void)
{
  static uint16_t logged[COUNTERS];
  static uint8_t last_period;
  uint8_t period;

  if(!LOG_WARN_ENABLED) {
    return;
  }
  period = (uint16_t)clock_seconds() / PERIOD_SECONDS;
  if(period == last_period) {
    return;
  }
  last_period = period;
  errors_logged = 0;
  for(uint16_t counter = 0; counter < COUNTERS; counter++) {
    uint16_t count = sprig_counter(counter);
    if(count != logged[counter]) {
      logged[counter] = count;
      log_counter(counter, count);
    }
  }
  log_silent_parent();
}
