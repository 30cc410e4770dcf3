#ifndef PROJECT_CONF_H_
#define PROJECT_CONF_H_

/* The default. Less memory costs transmissions, not delivery. */
#define SPRIG_CONF_STATE_BYTES 512

/*
 * Nothing here goes down by unicast, so RPL needs no DAOs and no route table.
 * Remove these three lines to keep RPL's unicast beside Sprig.
 */
#define RPL_CONF_MOP RPL_MOP_NO_DOWNWARD_ROUTES
#define RPL_CONF_WITH_NON_STORING 0
#define NETSTACK_MAX_ROUTE_ENTRIES 0

#endif /* PROJECT_CONF_H_ */
