/* Settings of the bench application. What is not named here stays at
 * Contiki-NG's default. */
#ifndef BENCH_PROJECT_CONF_H_
#define BENCH_PROJECT_CONF_H_

#if BUILD_WITH_SPRIG && (BENCH_CONF_SMRF || BENCH_CONF_MPL)
#error \
    "BENCH_MULTICAST selects a stock engine, so it cannot be combined with Sprig"
#endif

/* Sprig needs only RPL's upward tree, so no RAM is reserved for downward
 * routes. With a unicast scheme, Sprig's glue sees to that. */
#if SPRIG_ROUTES_UNICAST && BENCH_CONF_RPL_UNICAST
#error "BENCH_RPL_UNICAST cannot be combined with a scheme that routes unicast"
#elif BUILD_WITH_SPRIG && !SPRIG_ROUTES_UNICAST && !BENCH_CONF_RPL_UNICAST
#define RPL_CONF_MOP 0
#define UIP_CONF_MAX_ROUTES 0
#define UIP_SR_CONF_LINK_NUM 0
#endif

/* CSMA never switches the radio off, so there is nothing to measure. */
#if !MAC_CONF_WITH_CSMA && !defined(ENERGEST_CONF_ON)
#define ENERGEST_CONF_ON 1
#endif

#if BENCH_CONF_SMRF
#include "net/ipv6/multicast/uip-mcast6-engines.h"
#define UIP_MCAST6_CONF_ENGINE UIP_MCAST6_ENGINE_SMRF
#endif

/* Proactive forwarding delivers more than MPL's reactive default. */
#if BENCH_CONF_MPL
#include "net/ipv6/multicast/uip-mcast6-engines.h"
#define UIP_MCAST6_CONF_ENGINE UIP_MCAST6_ENGINE_MPL
#define MPL_CONF_PROACTIVE_FORWARDING 1
#define MPL_CONF_DATA_MESSAGE_IMIN 64
#define MPL_CONF_CONTROL_MESSAGE_IMIN 64
#endif

#endif /* BENCH_PROJECT_CONF_H_ */
