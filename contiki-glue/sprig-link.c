#include "sprig-link.h"

#include "sprig-iid.h"
#include "sprig-node.h"

#include "net/ipv6/tcpip.h"
#include "net/ipv6/uipbuf.h"
#include "net/packetbuf.h"
#if BUILD_WITH_ORCHESTRA
#include "orchestra.h"
#endif

#include <stdio.h>

#if SPRIG_WITH_ORPL
/* Its MAC calls sprig_link_follow() itself. */
#elif defined(SPRIG_CONF_MAC)
#define MAC SPRIG_CONF_MAC
#define MAC_NAME "Sprig"
#elif MAC_CONF_WITH_CSMA
#define MAC csma_driver
#define MAC_NAME "CSMA"
#elif MAC_CONF_WITH_TSCH
#define MAC tschmac_driver
#define MAC_NAME "TSCH"
#elif MAC_CONF_WITH_NULLMAC
#define MAC nullmac_driver
#define MAC_NAME "nullmac"
#else
#error "Name your MAC driver in SPRIG_CONF_MAC, in place of NETSTACK_CONF_MAC"
#endif

const sprig_packet_t *sprig_link_sending;

/* The packet that is on its way. */
static struct {
  /* 6LoWPAN's callback, which takes no argument of its own. */
  mac_callback_t stack_callback;
  /* Counts packets, so that a late result is not taken for the next one's. */
  uintptr_t ticket;
  uint8_t unfinished;
  bool all_ok;
} flight;

#if TCPIP_CONF_ANNOTATE_TRANSMISSIONS
/* The packet is an anycast, and nobody has taken it yet. */
static bool awaits_taker;

/*
 * Draws the hop in Cooja's network view, as the stack does for its own packets.
 * Contiki-NG's tests count hops by these lines.
 */
static void
draw_hop(const uint8_t neighbour[8])
{
  static int drawn = -1;

  if(drawn >= 0) {
    printf("#L %d 0; red\n", drawn);
  }
  drawn = neighbour[7];
  printf("#L %d 1; red\n", drawn);
}

static void
annotate(const sprig_packet_t *packet)
{
  bool named = !(packet->flags & SPRIG_PACKET_BROADCAST);

  awaits_taker = !named && packet->peer[7] != 0xff;
  if(named) {
    draw_hop(packet->peer);
  }
}

void
sprig_link_acked(const uint8_t neighbour[8])
{
  if(awaits_taker) {
    awaits_taker = false;
    draw_hop(neighbour);
  }
}
#else
#define annotate(packet)
#endif

static void
finish_one(bool ok)
{
  flight.all_ok = flight.all_ok && ok;
  if(--flight.unfinished == 0) {
    sprig_node_handle_sent(sprig_wake(), flight.all_ok);
  }
}

static void
frame_sent(void *frame_ticket, int status, int transmissions)
{
#if SPRIG_WITH_ORPL
  /* RPL does not probe here, so one failure would cost a parent for good. */
  packetbuf_set_addr(PACKETBUF_ADDR_RECEIVER, &linkaddr_null);
#endif
  flight.stack_callback(NULL, status, transmissions);
  if((uintptr_t)frame_ticket == flight.ticket) {
    finish_one(status == MAC_TX_OK);
  }
}

void
sprig_link_send(const sprig_packet_t *packet)
{
  linkaddr_t receiver;
  bool accepted;

  annotate(packet);
  sprig_iid_to_link(&receiver, packet->peer);
  uipbuf_clear();
  uip_len = packet->length;

  /* The call itself counts as one part: a MAC may answer before it returns. */
  flight.ticket++;
  flight.unfinished = 1;
  flight.all_ok = true;
  sprig_link_sending = packet;
  accepted = tcpip_output(packet->flags & SPRIG_PACKET_BROADCAST
                              ? NULL
                              : (const uip_lladdr_t *)&receiver);
  sprig_link_sending = NULL;
  uipbuf_clear();
  finish_one(accepted);
}

#if BUILD_WITH_ORCHESTRA
/*
 * Orchestra's non-storing rule has no cell for a neighbour that was once the
 * time source, shares a timeslot with one that left, or is not in the neighbour
 * cache. A frame for it would stay queued for ever.
 */
static void
ensure_cell(void)
{
  const struct tsch_slotframe *slotframe;
  struct tsch_link *link;

  packetbuf_set_attr(PACKETBUF_ATTR_FRAME_TYPE, FRAME802154_DATAFRAME);
  orchestra_callback_packet_ready();
  slotframe = tsch_schedule_get_slotframe_by_handle(
      packetbuf_attr(PACKETBUF_ATTR_TSCH_SLOTFRAME));
  if(slotframe == NULL || packetbuf_holds_broadcast()) {
    return;
  }
  for(link = list_head(slotframe->links_list); link; link = link->next) {
    if(link->timeslot == packetbuf_attr(PACKETBUF_ATTR_TSCH_TIMESLOT) &&
       link->link_options & LINK_OPTION_TX) {
      return;
    }
  }
  orchestra_callback_neighbor_updated(packetbuf_addr(PACKETBUF_ADDR_RECEIVER),
                                      1);
}
#endif

void
sprig_link_follow(sprig_sender_t *sender)
{
  if(sprig_link_sending) {
    flight.stack_callback = sender->callback;
    sender->callback = frame_sent;
    sender->argument = (void *)flight.ticket;
    flight.unfinished++;
#if BUILD_WITH_ORCHESTRA
    ensure_cell();
#endif
  }
}

#ifdef MAC
extern const struct mac_driver MAC;

static void
link_send(mac_callback_t callback, void *argument)
{
  sprig_sender_t sender = { callback, argument };

  sprig_link_follow(&sender);
  MAC.send(sender.callback, sender.argument);
}

static void
link_init(void)
{
  MAC.init();
}

static void
link_input(void)
{
  MAC.input();
}

static int
link_on(void)
{
  return MAC.on();
}

static int
link_off(void)
{
  return MAC.off();
}

static int
link_max_payload(void)
{
  return MAC.max_payload();
}

const struct mac_driver sprig_link_driver = {
  .name = MAC_NAME,
  .init = link_init,
  .send = link_send,
  .input = link_input,
  .on = link_on,
  .off = link_off,
  .max_payload = link_max_payload,
};
#endif /* MAC */
