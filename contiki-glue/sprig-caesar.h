/* The application's calls and callbacks that only CAEsAR has. */
#ifndef SPRIG_CAESAR_H_
#define SPRIG_CAESAR_H_

#include "sprig-contiki.h"

/* Tells the application what has changed in the context. */
void sprig_caesar_notify(sprig_node_t *node);

/* Tells the application of the join report in uip_buf. */
void sprig_caesar_joined(void);

#endif /* SPRIG_CAESAR_H_ */
