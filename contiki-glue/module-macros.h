/*
 * Hooks Sprig into Contiki-NG. The build includes this in every source file,
 * before project-conf.h.
 */

#if SPRIG_WITH_SMRFET || SPRIG_WITH_CAESAR
#define SPRIG_ROUTES_GROUPS 1
#else
#define SPRIG_ROUTES_GROUPS 0
#endif
#if SPRIG_WITH_CAESAR || SPRIG_WITH_CBFR || SPRIG_WITH_MATRIX
#define SPRIG_ROUTES_UNICAST 1
#else
#define SPRIG_ROUTES_UNICAST 0
#endif

/* See sprig-link.c. */
#define NETSTACK_CONF_MAC sprig_link_driver

/* Sprig is the multicast engine, so project-conf.h must not choose another. */
#if SPRIG_ROUTES_GROUPS
#define UIP_MCAST6_CONF_ENGINE 0
#define UIP_IPV6_MULTICAST 1
#define UIP_MCAST6 sprig_mcast6_driver
#endif

/* RPL only builds the tree, so it needs no DAOs and no route tables. */
#if SPRIG_ROUTES_UNICAST
#define NETSTACK_CONF_ROUTING sprig_routing_driver
#define RPL_CONF_MOP 0
#define UIP_CONF_MAX_ROUTES 0
#define UIP_SR_CONF_LINK_NUM 0
#endif
