/* The least memory for a node with eight features and four parameters, which
 * `make size` reports. */
#include "sprig.h"

char state[SPRIG_CAESAR_MIN_STATE_BYTES + 8 * SPRIG_CAESAR_FEATURE_BYTES +
           4 * SPRIG_CAESAR_PARAMETER_BYTES];
char queue[SPRIG_QUEUE_FIXED_BYTES];
