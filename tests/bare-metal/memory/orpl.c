/*
 * The routing state, which `make size` reports. It leaves out the link
 * estimates and the MAC's frames, whose numbers are settings.
 */
#include "sprig.h"

char state[SPRIG_NODE_STATE_BYTES + SPRIG_ORPL_FIXED_BYTES];
char queue[SPRIG_QUEUE_FIXED_BYTES];
