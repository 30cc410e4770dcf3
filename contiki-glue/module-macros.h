/*
 * Hooks Sprig into Contiki-NG. The build includes this in every source file,
 * before project-conf.h.
 */

/* Sprig is the multicast engine, so project-conf.h must not choose another. */
#define UIP_MCAST6_CONF_ENGINE 0
#define UIP_IPV6_MULTICAST 1
#define UIP_MCAST6 sprig_mcast6_driver

/* See sprig-link.c. */
#define NETSTACK_CONF_MAC sprig_link_driver
