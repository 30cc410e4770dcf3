/*
 * Contiki-NG's native border router names its own drivers in its module's
 * macros. The build includes this after those, to put Sprig's in front.
 */
#undef NETSTACK_CONF_MAC
#define NETSTACK_CONF_MAC sprig_link_driver
#define SPRIG_CONF_MAC border_router_mac_driver

#undef NETSTACK_CONF_NETWORK
#define NETSTACK_CONF_NETWORK sprig_network_driver
#define SPRIG_WRAPS_NETWORK 1
