/* The least memory for a node with eight features, which `make size` reports.
 */
#include "sprig.h"

char state[SPRIG_SMRFET_MIN_STATE_BYTES + 8 * SPRIG_FEATURE_BYTES];
char queue[SPRIG_QUEUE_FIXED_BYTES];
