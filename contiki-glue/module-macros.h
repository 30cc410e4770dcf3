/*
 * Hooks Sprig into Contiki-NG. The build includes this in every source file,
 * before project-conf.h.
 */

#define SPRIG_ROUTES_GROUPS SPRIG_HAS_GROUP_SCHEME
#if SPRIG_HAS_UNICAST_SCHEME && !SPRIG_MAC_ONLY
#define SPRIG_ROUTES_UNICAST 1
#else
#define SPRIG_ROUTES_UNICAST 0
#endif

#if SPRIG_WITH_ORPL
#define NETSTACK_CONF_MAC sprig_lpl_driver
#elif !SPRIG_NATIVE_ROUTER
/* See sprig-link.c. */
#define NETSTACK_CONF_MAC sprig_link_driver
#endif

/* See sprig-network.c. The native platform has no 6LoWPAN by default. */
#if !SPRIG_MAC_ONLY && !CONTIKI_TARGET_NATIVE
#define SPRIG_WRAPS_NETWORK 1
#define NETSTACK_CONF_NETWORK sprig_network_driver
#endif

#if SPRIG_WITH_ORPL
/* The MAC allows for the radio's turnaround. Cooja's own takes up to 2 ms. */
#define COOJA_CONF_SIMULATE_TURNAROUND 0
#endif
#if SPRIG_WITH_ORPL && !SPRIG_MAC_ONLY
/* RPL only brings the prefix, and each of its broadcasts costs a period. */
#define RPL_CONF_WITH_PROBING 0
#define RPL_CONF_DIO_REDUNDANCY 1
#define RPL_CONF_DIO_INTERVAL_MIN 13
#if ROUTING_CONF_RPL_LITE
#define RPL_CONF_DIS_INTERVAL (120 * CLOCK_SECOND)
#else
#define RPL_CONF_DIS_INTERVAL 120
#endif
#endif

/* Sprig is the multicast engine, so project-conf.h must not choose another. */
#if SPRIG_ROUTES_GROUPS
#define UIP_MCAST6_CONF_ENGINE 0
#define UIP_IPV6_MULTICAST 1
#define UIP_MCAST6 sprig_mcast6_driver
#endif

/* RPL only builds the tree, so it needs no DAOs and no route tables. */
#if SPRIG_ROUTES_UNICAST
#define SPRIG_WRAPS_ROUTING 1
#define NETSTACK_CONF_ROUTING sprig_routing_driver
#define RPL_CONF_MOP 0
#define UIP_CONF_MAX_ROUTES 0
#define UIP_SR_CONF_LINK_NUM 0
#endif

/* Contiki-NG reads sprig-project-conf.h, which reads the application's file. */
#ifdef PROJECT_CONF_PATH
#define SPRIG_HAS_PROJECT_CONF 1
#pragma push_macro("PROJECT_CONF_PATH")
#undef PROJECT_CONF_PATH
#endif
#define PROJECT_CONF_PATH "sprig-project-conf.h"
