#ifndef PROJECT_CONF_H_
#define PROJECT_CONF_H_

/* The defaults. `sprig plan` works out values for a given network. */
#define SPRIG_CONF_CBFR_COUNTERS 256
#define SPRIG_CONF_CBFR_HASHES 3

#endif /* PROJECT_CONF_H_ */
