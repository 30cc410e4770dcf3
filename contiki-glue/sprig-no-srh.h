/*
 * Read before RPL Lite's rpl-ext-header.c, and by nothing else. Where RPL only
 * builds the tree, the table of source routes is empty. Once the compiler knows
 * that, it leaves out the code that would write a route into a packet.
 */
#ifndef SPRIG_NO_SRH_H_
#define SPRIG_NO_SRH_H_

#include "contiki.h"
#include "net/ipv6/uip-sr.h"
#include "net/routing/rpl-lite/rpl.h"

#if SPRIG_TREE_ONLY
#define uip_sr_get_node(graph, address) NULL
#endif

#endif /* SPRIG_NO_SRH_H_ */
