/* Shows the node every IPv6 packet, and carries out its verdict. */
#include "sprig-private.h"

#include "net/ipv6/multicast/uip-mcast6.h"
#include "net/ipv6/uip-ds6.h"
#include "net/netstack.h"
#include "net/packetbuf.h"
#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-private.h"
#endif

#include "sys/log.h"
#define LOG_MODULE "Sprig"
#define LOG_LEVEL SPRIG_LOG_LEVEL

/* The verdict on the packet that the stack is working on. */
static sprig_result_t verdict;

static enum netstack_ip_action
obey(sprig_result_t result)
{
  verdict = result;
  if(result < 0) {
    LOG_WARN("packet refused: error %d\n", result);
  }
  return result == SPRIG_PASS || result == SPRIG_DELIVER ? NETSTACK_IP_PROCESS
                                                         : NETSTACK_IP_DROP;
}

static enum netstack_ip_action
process_input(void)
{
  const linkaddr_t *sender = packetbuf_addr(PACKETBUF_ADDR_SENDER);
  sprig_node_t *node = sprig_wake();
  sprig_packet_t packet = { .data = uip_buf, .length = uip_len };
  sprig_result_t result;

  if(!linkaddr_cmp(sender, &linkaddr_null)) {
    sprig_link_iid(packet.peer, sender);
  }
  if(packetbuf_holds_broadcast()) {
    packet.flags = SPRIG_PACKET_BROADCAST;
  }
  if(uip_ds6_is_my_maddr(&UIP_IP_BUF->destipaddr)) {
    packet.flags |= SPRIG_PACKET_JOINED;
  }
  result = sprig_node_handle_input(node, &packet);
#if ROUTING_CONF_RPL_CLASSIC
  if(result == SPRIG_PASS && rpl_get_default_instance() != NULL) {
    result = sprig_node_handle_dao(node, &packet,
                                   rpl_get_default_instance()->lifetime_unit);
  }
#endif
  return obey(result);
}

static enum netstack_ip_action
process_output(const linkaddr_t *receiver)
{
  sprig_packet_t packet = { .data = uip_buf, .length = uip_len };

  if(sprig_link_sending) {
    return NETSTACK_IP_PROCESS;
  }
  return obey(sprig_node_handle_output(sprig_wake(), &packet));
}

static void
mcast6_init(void)
{
  static struct netstack_ip_packet_processor processor = {
    .process_input = process_input,
    .process_output = process_output,
  };

  netstack_ip_packet_processor_add(&processor);
  sprig_start();
}

/* The stack calls this for UDP only. process_output() sees every protocol. */
static void
mcast6_out(void)
{
}

static uint8_t
mcast6_in(void)
{
  return verdict == SPRIG_DELIVER ? UIP_MCAST6_ACCEPT : UIP_MCAST6_DROP;
}

const struct uip_mcast6_driver sprig_mcast6_driver = {
  .name = "Sprig",
  .init = mcast6_init,
  .out = mcast6_out,
  .in = mcast6_in,
};
