/*
 * Sends the node's packets and learns their fate.
 *
 * Contiki-NG reports link results per frame, for unicast only, and without
 * naming the packet. So this driver stands in front of the real MAC, and
 * follows the frames that are handed over while a Sprig packet is being sent.
 */
#ifndef SPRIG_LINK_H_
#define SPRIG_LINK_H_

#include "sprig-contiki.h"

#include "net/mac/mac.h"

/* Who is to learn the fate of a frame. */
typedef struct {
  mac_callback_t callback;
  void *argument;
} sprig_sender_t;

/* The packet that the stack is sending for sprig_link_send(), if any. */
extern const sprig_packet_t *sprig_link_sending;

/* Sends the packet in uip_buf, and gives the node the link's result. */
void sprig_link_send(const sprig_packet_t *packet);

/* Steps in, if the frame in packetbuf is a part of sprig_link_send()'s. */
void sprig_link_follow(sprig_sender_t *sender);

/* Tells that a neighbour has acknowledged a frame that named nobody. */
#if TCPIP_CONF_ANNOTATE_TRANSMISSIONS
void sprig_link_acked(const uint8_t neighbour[8]);
#else
#define sprig_link_acked(neighbour)
#endif

#endif /* SPRIG_LINK_H_ */
