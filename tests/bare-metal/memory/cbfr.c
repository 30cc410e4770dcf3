/* The memory for a node with 256 counters, which `make size` reports. */
#include "sprig.h"

char state[SPRIG_NODE_STATE_BYTES + SPRIG_CBFR_FIXED_BYTES + 256 / 2];
char queue[SPRIG_QUEUE_FIXED_BYTES];
