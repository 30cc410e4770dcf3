/* The process that polls the node, and does what it asks for. */
#ifndef SPRIG_PROCESS_H_
#define SPRIG_PROCESS_H_

#include "sprig-contiki.h"

PROCESS_NAME(sprig_process);

/* Called in each turn, if set. A direct call would link into every firmware. */
extern void (*sprig_process_after_poll)(sprig_node_t *node);

#endif /* SPRIG_PROCESS_H_ */
