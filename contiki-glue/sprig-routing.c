/*
 * Stands in front of RPL when Sprig routes unicast. The stack would drop a
 * packet that has no route before any output processor saw it.
 */
#include "sprig-private.h"

#if SPRIG_ROUTES_UNICAST

#include "net/routing/routing.h"

#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-dag-root.h"
#include "net/routing/rpl-classic/rpl-private.h"
#define RPL rpl_classic_driver
#else
#include "net/routing/rpl-lite/rpl.h"
#define RPL rpl_lite_driver
#endif
extern const struct routing_driver RPL;

static void
init(void)
{
  RPL.init();
#if SPRIG_WITH_CBFR
  sprig_cbfr_init();
#endif
#if !SPRIG_ROUTES_GROUPS
  sprig_ip_init();
#endif
}

/* The stack's first step in routing a packet. Zero makes it drop the packet. */
static int
ext_header_update(void)
{
  return sprig_ip_output() && rpl_ext_header_update();
}

static int
node_is_reachable(void)
{
  return sprig_node_is_reachable(sprig_wake()) > 0;
}

/*
 * C cannot initialise one constant from another, so what the two RPLs do not
 * export under one name is passed on.
 */
#define PASS(type, name, parameters, arguments) \
  static type name parameters                   \
  {                                             \
    return RPL.name arguments;                  \
  }

/* clang-format off */
PASS(int, get_root_ipaddr, (uip_ipaddr_t *address), (address))
PASS(int, get_sr_node_ipaddr, (uip_ipaddr_t *address, const uip_sr_node_t *node), (address, node))
PASS(void, leave_network, (void), ())
PASS(int, node_has_joined, (void), ())
PASS(void, global_repair, (const char *why), (why))
PASS(void, local_repair, (const char *why), (why))
PASS(void, neighbor_state_changed, (uip_ds6_nbr_t *neighbour), (neighbour))
PASS(void, drop_route, (uip_ds6_route_t *route), (route))
PASS(uint8_t, is_in_leaf_mode, (void), ())
/* clang-format on */

const struct routing_driver sprig_routing_driver = {
  .name = "Sprig over RPL",
  .init = init,
  .root_set_prefix = rpl_dag_root_set_prefix,
  .root_start = rpl_dag_root_start,
  .node_is_root = rpl_dag_root_is_root,
  .get_root_ipaddr = get_root_ipaddr,
  .get_sr_node_ipaddr = get_sr_node_ipaddr,
  .leave_network = leave_network,
  .node_has_joined = node_has_joined,
  .node_is_reachable = node_is_reachable,
  .global_repair = global_repair,
  .local_repair = local_repair,
  .ext_header_remove = rpl_ext_header_remove,
  .ext_header_update = ext_header_update,
  .ext_header_hbh_update = rpl_ext_header_hbh_update,
  .ext_header_srh_update = rpl_ext_header_srh_update,
  .ext_header_srh_get_next_hop = rpl_ext_header_srh_get_next_hop,
  .link_callback = rpl_link_callback,
  .neighbor_state_changed = neighbor_state_changed,
  .drop_route = drop_route,
  .is_in_leaf_mode = is_in_leaf_mode,
};

#endif /* SPRIG_ROUTES_UNICAST */
