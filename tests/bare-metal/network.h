/* A few nodes on a perfect shared link, driven through the C ABI in virtual
 * time. */
#ifndef NETWORK_H_
#define NETWORK_H_

#include "board.h"
#include "sprig.h"

#include <stdbool.h>

#define NETWORK_SLOTS 6
#define NETWORK_MAX_STATE_BYTES 2048
#define NETWORK_PACKET_BYTES 128

/* Parents that are not nodes. */
#define NO_PARENT 0
#define IS_ROOT 0xffff

struct slot {
  sprig_node_t *node;
  uint16_t id;
  uint16_t parent;
  /* Packets that the node told its stack to deliver. */
  uint16_t delivered;
};

extern struct slot slots[NETWORK_SLOTS];
/* Print each frame, and each receiver's verdict. */
extern bool network_tracing;
/* The number of coming frames that nobody hears. */
extern uint16_t network_losses;

void network_iid(uint8_t iid[8], uint16_t id);
void network_address(uint8_t address[16], uint16_t id);

/* Replaces the node in a slot. The identifier, seed and queue are filled in
 * here. */
sprig_node_t *network_boot(unsigned slot, uint16_t id, uint16_t parent,
                           sprig_config_t config);
void network_run(uint16_t seconds);
/* Tells the nodes that time has passed, without polling them. */
void network_skip(uint16_t ms);

/* A UDP packet with 16 bytes of payload, in a buffer that the next call reuses.
 */
sprig_packet_t network_udp(uint16_t source, const uint8_t destination[16]);

/* Sends from a node, in a network whose slot n holds node n + 1. Returns the
 * receivers: node 1 is bit 0. */
unsigned network_send(uint16_t source, const uint8_t destination[16]);

/* Fills in the checksum of an ICMPv6 packet of even length. */
void network_seal_icmp(uint8_t *packet, uint16_t length);

#endif /* NETWORK_H_ */
