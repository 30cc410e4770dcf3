#include "sprig-edge.h"

#if SPRIG_HAS_EDGE

#include "net/ipv6/uip-ds6.h"
#include "net/ipv6/uip-icmp6.h"
#include "net/routing/routing.h"

#include <string.h>

#if SPRIG_WITH_MATRIX || SPRIG_WITH_ORPL
#define SEARCHES SPRIG_EDGE_SEARCHES
#else
#define SEARCHES 0
#endif

extern struct uip_fallback_interface UIP_FALLBACK_INTERFACE;

/* The last packet that came in is to leave. The stack forwards it at once. */
static bool leaving;

static void
send_copy_out(void)
{
  uint8_t hop_limit = UIP_IP_BUF->ttl;

  UIP_IP_BUF->ttl = 1;
  UIP_FALLBACK_INTERFACE.output();
  UIP_IP_BUF->ttl = hop_limit;
}

/* The packet that is being sent is the router's question to a host. */
static bool asking;

static void
ask(void *address)
{
  const int identifier_and_number = 4;

  uipbuf_clear();
  memset(UIP_ICMP_PAYLOAD, 0, identifier_and_number);
  asking = true;
  uip_icmp6_send(address, ICMP6_ECHO_REQUEST, 0, identifier_and_number);
  asking = false;
}

/* Asks about the packet's destination, once the stack's buffer is free. */
static void
ask_later(void)
{
  static struct ctimer timer;
  static uip_ipaddr_t address;

  uip_ipaddr_copy(&address, &UIP_IP_BUF->destipaddr);
  ctimer_set(&timer, 0, ask, &address);
}

static sprig_result_t
route(sprig_node_t *node, sprig_packet_t *packet, uint16_t flags)
{
  static sprig_edge_t edge;
  uip_ipaddr_t root;
  sprig_result_t way;

  if(!NETSTACK_ROUTING.node_is_root() ||
     !NETSTACK_ROUTING.get_root_ipaddr(&root)) {
    return SPRIG_WAY_MESH;
  }
  if(!asking) {
    uint8_t neighbour[8] = { 0 };

    if(sprig_node_next_hop(node, UIP_IP_BUF->destipaddr.u8, neighbour) > 0) {
      flags |= SPRIG_EDGE_ADMITTED;
    }
    flags |= SEARCHES;
  }
  way = sprig_edge_route(&edge, packet, root.u8, flags);
  if(way == SPRIG_WAY_OUT) {
    packet->flags |= SPRIG_PACKET_JOINED;
  } else if(way == SPRIG_WAY_BOTH) {
    send_copy_out();
  } else if(SEARCHES && way == SPRIG_WAY_BOTH_AND_ASK) {
    send_copy_out();
    ask_later();
  }
  return way;
}

bool
sprig_edge_input(sprig_node_t *node, sprig_packet_t *packet)
{
  sprig_result_t way = route(node, packet, 0);

  leaving = way == SPRIG_WAY_OUT;
  return way != SPRIG_WAY_NOWHERE;
}

void
sprig_edge_output(sprig_node_t *node, sprig_packet_t *packet)
{
  if(uip_ds6_is_my_addr(&UIP_IP_BUF->srcipaddr)) {
    route(node, packet, SPRIG_EDGE_OWN);
  } else if(leaving) {
    packet->flags |= SPRIG_PACKET_JOINED;
  }
  leaving = false;
}

#endif /* SPRIG_HAS_EDGE */
