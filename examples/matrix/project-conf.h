#ifndef PROJECT_CONF_H_
#define PROJECT_CONF_H_

/* The default: room for a router's children, and for the nodes that visit. */
#define SPRIG_CONF_MATRIX_ENTRIES 20

#endif /* PROJECT_CONF_H_ */
