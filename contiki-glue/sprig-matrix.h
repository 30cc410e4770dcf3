/* The address, calls and callbacks that only Mobile Matrix has. */
#ifndef SPRIG_MATRIX_H_
#define SPRIG_MATRIX_H_

#include "sprig-contiki.h"

/* Gives the stack the node's address, and tells the application. */
void sprig_matrix_update_address(sprig_node_t *node);

/* Tells the application of the address report in uip_buf. */
void sprig_matrix_reported(void);

#endif /* SPRIG_MATRIX_H_ */
