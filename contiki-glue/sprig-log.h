/* Makes trouble known in the log. */
#ifndef SPRIG_LOG_H_
#define SPRIG_LOG_H_

#include "sprig-contiki.h"

#define SPRIG_COUNTERS (SPRIG_COUNTER_UNSTAMPED + 1)
#define SPRIG_COUNTER_NAME_BYTES sizeof("undelivered")

/* What the log and the shell call each counter. */
extern const char sprig_counter_names[SPRIG_COUNTERS][SPRIG_COUNTER_NAME_BYTES];

/* Logs the counters that have risen. */
void sprig_log_poll(sprig_node_t *node);

#endif /* SPRIG_LOG_H_ */
