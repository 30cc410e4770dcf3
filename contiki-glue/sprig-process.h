/* The process that polls the node, and does what it asks for. */
#ifndef SPRIG_PROCESS_H_
#define SPRIG_PROCESS_H_

#include "sprig-contiki.h"

PROCESS_NAME(sprig_process);

#endif /* SPRIG_PROCESS_H_ */
