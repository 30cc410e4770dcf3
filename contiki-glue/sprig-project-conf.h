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
 * Under a scheme for groups alone, that code still serves a root in another
 * mode, so it goes only on request, or on MSP430, where flash is scarce.
 * The mode's name is not defined yet, so this is decided where it is used.
 */
#if ROUTING_CONF_RPL_LITE && defined(RPL_CONF_MOP) &&              \
    (SPRIG_ROUTES_UNICAST || defined(RPL_CONF_WITH_NON_STORING) || \
     defined(__MSP430__))
#define SPRIG_TREE_ONLY (!RPL_WITH_NON_STORING)
#ifndef RPL_CONF_WITH_DAO_ACK
#define RPL_CONF_WITH_DAO_ACK RPL_WITH_NON_STORING
#endif
#ifndef NETSTACK_CONF_ROUTING
#define SPRIG_WRAPS_ROUTING 1
#define NETSTACK_CONF_ROUTING sprig_routing_driver
#endif
#else
#define SPRIG_TREE_ONLY 0
#endif

#endif /* SPRIG_PROJECT_CONF_H_ */
