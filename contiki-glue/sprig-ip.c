#include "sprig-ip.h"

#include "sprig-caesar.h"
#include "sprig-edge.h"
#include "sprig-iid.h"
#include "sprig-link.h"
#include "sprig-matrix.h"
#include "sprig-network.h"
#include "sprig-node.h"
#include "sprig-process.h"

#include "net/ipv6/multicast/uip-mcast6.h"
#include "net/ipv6/uip-ds6.h"
#include "net/mac/llsec802154.h"
#include "net/netstack.h"
#include "net/packetbuf.h"
#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-private.h"
#endif

#include <string.h>

#include "sprig-log-module.h"

/* Stock nodes advertise their groups only in this mode of RPL Classic. */
#define TAKES_DAOS \
  (SPRIG_WITH_SMRFET && ROUTING_CONF_RPL_CLASSIC && RPL_MOP_DEFAULT == 3)

/* The node wants the packet that the stack is taking in to be delivered. */
static bool deliver;

static bool
obey(sprig_result_t result, const linkaddr_t *sender)
{
  if(result < 0) {
    LOG_INFO("packet refused: error %d, from ", result);
    LOG_INFO_LLADDR(sender != NULL ? sender : &linkaddr_node_addr);
    LOG_INFO_("\n");
  }
  return result == SPRIG_PASS || result == SPRIG_DELIVER;
}

static void
describe(sprig_packet_t *packet)
{
  const uip_ipaddr_t *destination = &UIP_IP_BUF->destipaddr;

  memset(packet, 0, sizeof(*packet));
  packet->data = uip_buf;
  packet->length = uip_len;
  if((SPRIG_ROUTES_GROUPS && uip_ds6_is_my_maddr(destination)) ||
     (SPRIG_ROUTES_UNICAST &&
      uip_ds6_is_my_addr((uip_ipaddr_t *)destination))) {
    packet->flags = SPRIG_PACKET_JOINED;
  }
}

static enum netstack_ip_action
process_input(void)
{
  const linkaddr_t *sender = packetbuf_addr(PACKETBUF_ADDR_SENDER);
  sprig_node_t *node = sprig_wake();
  sprig_packet_t packet;
  sprig_result_t result;

  describe(&packet);
  if(!sprig_from_link || linkaddr_cmp(sender, &linkaddr_null)) {
    sender = NULL;
  } else {
    sprig_iid_from_link(packet.peer, sender);
    if(packetbuf_holds_broadcast()) {
      packet.flags |= SPRIG_PACKET_BROADCAST;
    }
  }
  if(!sprig_edge_input(node, &packet)) {
    return NETSTACK_IP_DROP;
  }
  result = sprig_node_handle_input(node, &packet);
#if SPRIG_WITH_CAESAR_UNICAST
  if(result == SPRIG_JOINED) {
    sprig_caesar_joined();
  }
#elif SPRIG_WITH_MATRIX
  if(result == SPRIG_JOINED) {
    sprig_matrix_reported();
  }
#endif
#if TAKES_DAOS
  if(result == SPRIG_PASS && default_instance != NULL) {
    result =
        sprig_node_handle_dao(node, &packet, default_instance->lifetime_unit);
  }
#endif
  deliver = result == SPRIG_DELIVER;
  if(obey(result, sender)) {
    return NETSTACK_IP_PROCESS;
  }
  /* The stack answers with Time Exceeded, but must not answer a broadcast. */
  return result == SPRIG_ERROR_HOP_LIMIT &&
                 !(packet.flags & SPRIG_PACKET_BROADCAST)
             ? NETSTACK_IP_PROCESS
             : NETSTACK_IP_DROP;
}

bool
sprig_ip_output(void)
{
  sprig_node_t *node = sprig_wake();
  sprig_packet_t packet;

  describe(&packet);
  sprig_edge_output(node, &packet);
  return obey(sprig_node_handle_output(node, &packet), NULL);
}

/* With a unicast scheme, sprig-routing.c has shown the node the packet. */
static enum netstack_ip_action
process_output(const linkaddr_t *receiver)
{
  return sprig_link_sending || sprig_ip_output() ? NETSTACK_IP_PROCESS
                                                 : NETSTACK_IP_DROP;
}

void
sprig_ip_init(void)
{
  static struct netstack_ip_packet_processor processor = {
    .process_input = process_input,
    .process_output = SPRIG_ROUTES_UNICAST ? NULL : process_output,
  };

#if LLSEC802154_ENABLED
  /* Until its attributes are first cleared, the stack sends unsecured. */
  uipbuf_clear();
#endif
  netstack_ip_packet_processor_add(&processor);
  sprig_start(&sprig_process);
}

#if SPRIG_ROUTES_GROUPS
/* The stack calls this for UDP only. sprig_ip_output() sees every protocol. */
static void
mcast6_out(void)
{
}

static uint8_t
mcast6_in(void)
{
  return deliver ? UIP_MCAST6_ACCEPT : UIP_MCAST6_DROP;
}

const struct uip_mcast6_driver sprig_mcast6_driver = {
  .name = "Sprig",
  .init = sprig_ip_init,
  .out = mcast6_out,
  .in = mcast6_in,
};
#endif /* SPRIG_ROUTES_GROUPS */
