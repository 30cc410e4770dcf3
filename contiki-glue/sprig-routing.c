/*
 * Stands in front of RPL, for two reasons. With a unicast scheme, the stack
 * would drop a packet that has no route before any output processor saw it. And
 * RPL Lite's own driver links source routing even where RPL builds no routes.
 */
#include "contiki.h"

#if SPRIG_WRAPS_ROUTING

#include "sprig-ip.h"
#include "sprig-node.h"

#include "net/routing/routing.h"

#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-dag-root.h"
#include "net/routing/rpl-classic/rpl-private.h"
#define RPL rpl_classic_driver
#else
#include "net/routing/rpl-lite/rpl.h"
#define RPL rpl_lite_driver
/* RPL Lite exports this, but no header of its own declares it. */
int rpl_has_joined(void);
#endif

#if SPRIG_TREE_ONLY
/* Any mention of RPL Lite's driver would link all that it points to. */
static void
init_rpl(void)
{
  uip_create_linklocal_rplnodes_mcast(&rpl_multicast_addr);
  uip_ds6_maddr_add(&rpl_multicast_addr);
  rpl_dag_init();
  rpl_neighbor_init();
  rpl_timers_init();
  rpl_icmp6_init();
}

#define get_root_ipaddr_of_rpl rpl_dag_get_root_ipaddr
#define leave_network_of_rpl rpl_dag_poison_and_leave
#define global_repair_of_rpl rpl_global_repair
#define local_repair_of_rpl rpl_local_repair
#define is_in_leaf_mode_of_rpl rpl_get_leaf_only

/* clang-format off */
static int get_sr_node_ipaddr_of_rpl(uip_ipaddr_t *address, const uip_sr_node_t *node) { return 0; }
static int ext_header_srh_update_of_rpl(void) { return 0; }
static int ext_header_srh_get_next_hop_of_rpl(uip_ipaddr_t *address) { return 0; }
static void neighbor_state_changed_of_rpl(uip_ds6_nbr_t *neighbour) {}
static void drop_route_of_rpl(uip_ds6_route_t *route) {}
/* clang-format on */
#else
extern const struct routing_driver RPL;
#define init_rpl RPL.init
#define ext_header_srh_update_of_rpl rpl_ext_header_srh_update
#define ext_header_srh_get_next_hop_of_rpl rpl_ext_header_srh_get_next_hop

/*
 * C cannot initialise one constant from another, so what the two RPLs do not
 * export under one name is passed on.
 */
#define PASS(type, name, parameters, arguments) \
  static type name##_of_rpl parameters          \
  {                                             \
    return RPL.name arguments;                  \
  }

/* clang-format off */
PASS(int, get_root_ipaddr, (uip_ipaddr_t *address), (address))
PASS(int, get_sr_node_ipaddr, (uip_ipaddr_t *address, const uip_sr_node_t *node), (address, node))
PASS(void, leave_network, (void), ())
PASS(void, global_repair, (const char *why), (why))
PASS(void, local_repair, (const char *why), (why))
PASS(void, neighbor_state_changed, (uip_ds6_nbr_t *neighbour), (neighbour))
PASS(void, drop_route, (uip_ds6_route_t *route), (route))
PASS(uint8_t, is_in_leaf_mode, (void), ())
/* clang-format on */
#endif

static void
init(void)
{
  init_rpl();
  if(SPRIG_ROUTES_UNICAST && !SPRIG_ROUTES_GROUPS) {
    sprig_ip_init();
  }
}

#if SPRIG_ROUTES_UNICAST
/* The stack's first step in routing a packet. Zero makes it drop the packet. */
static int
update_headers(void)
{
#if SPRIG_WITH_MATRIX || SPRIG_WITH_ORPL
  /* These also carry what leaves the mesh, so no packet needs RPL's option. */
  return sprig_ip_output();
#else
  return sprig_ip_output() && rpl_ext_header_update();
#endif
}

static int
is_reachable(void)
{
  return sprig_node_is_reachable(sprig_wake()) > 0;
}
#else
#define update_headers rpl_ext_header_update
#define is_reachable rpl_is_reachable
#endif

const struct routing_driver sprig_routing_driver = {
  .name = "Sprig over RPL",
  .init = init,
  .root_set_prefix = rpl_dag_root_set_prefix,
  .root_start = rpl_dag_root_start,
  .node_is_root = rpl_dag_root_is_root,
  .get_root_ipaddr = get_root_ipaddr_of_rpl,
  .get_sr_node_ipaddr = get_sr_node_ipaddr_of_rpl,
  .leave_network = leave_network_of_rpl,
  .node_has_joined = rpl_has_joined,
  .node_is_reachable = is_reachable,
  .global_repair = global_repair_of_rpl,
  .local_repair = local_repair_of_rpl,
  .ext_header_remove = rpl_ext_header_remove,
  .ext_header_update = update_headers,
  .ext_header_hbh_update = rpl_ext_header_hbh_update,
  .ext_header_srh_update = ext_header_srh_update_of_rpl,
  .ext_header_srh_get_next_hop = ext_header_srh_get_next_hop_of_rpl,
  .link_callback = rpl_link_callback,
  .neighbor_state_changed = neighbor_state_changed_of_rpl,
  .drop_route = drop_route_of_rpl,
  .is_in_leaf_mode = is_in_leaf_mode_of_rpl,
};

#endif /* SPRIG_WRAPS_ROUTING */
