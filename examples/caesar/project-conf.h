#ifndef PROJECT_CONF_H_
#define PROJECT_CONF_H_

/* The defaults. `sprig plan` works out values for a given network. */
#define SPRIG_CONF_STATE_BYTES 512
#define SPRIG_CONF_NODES 100

#endif /* PROJECT_CONF_H_ */
