/* The memory for a node with 20 entries, which `make size` reports. */
#include "sprig.h"

char state[SPRIG_NODE_STATE_BYTES + SPRIG_MATRIX_FIXED_BYTES +
           20 * SPRIG_MATRIX_ENTRY_BYTES];
char queue[SPRIG_QUEUE_FIXED_BYTES];
