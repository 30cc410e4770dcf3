/*
 * Stands in for project-conf.h, to set defaults that the application may
 * override. Those cannot go in module-macros.h, which is read too early.
 */
#ifndef SPRIG_PROJECT_CONF_H_
#define SPRIG_PROJECT_CONF_H_

#undef PROJECT_CONF_PATH
#if SPRIG_HAS_PROJECT_CONF
#pragma pop_macro("PROJECT_CONF_PATH")
#include PROJECT_CONF_PATH
#endif

/*
 * RPL Lite links its code for downward routes even in a mode that has none.
 * The mode's name is not defined yet, so these are decided where they are used.
 */
#if ROUTING_CONF_RPL_LITE && defined(RPL_CONF_MOP)
#ifndef RPL_CONF_WITH_DAO_ACK
#define RPL_CONF_WITH_DAO_ACK RPL_WITH_NON_STORING
#endif
#ifndef NETSTACK_CONF_ROUTING
#define SPRIG_WRAPS_ROUTING 1
#define NETSTACK_CONF_ROUTING sprig_routing_driver
#endif
#endif

#endif /* SPRIG_PROJECT_CONF_H_ */
