/*
 * On a border router, asks the library whether a packet for the mesh's own
 * prefix is for a host outside.
 */
#ifndef SPRIG_EDGE_H_
#define SPRIG_EDGE_H_

#include "sprig-contiki.h"

#if defined(UIP_FALLBACK_INTERFACE) && SPRIG_ROUTES_UNICAST
#define SPRIG_HAS_EDGE 1

/*
 * Call these before the node sees the packet in uip_buf. They flag one that is
 * to leave, so that the node passes it to the stack. False means to drop it.
 */
bool sprig_edge_input(sprig_node_t *node, sprig_packet_t *packet);
void sprig_edge_output(sprig_node_t *node, sprig_packet_t *packet);
#else
#define sprig_edge_input(node, packet) true
#define sprig_edge_output(node, packet)
#endif

#endif /* SPRIG_EDGE_H_ */
