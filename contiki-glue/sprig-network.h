/*
 * Stands in front of 6LoWPAN. The stack does not say where a packet came from,
 * and for one from beyond a border router, packetbuf holds some earlier frame.
 */
#ifndef SPRIG_NETWORK_H_
#define SPRIG_NETWORK_H_

#include "contiki.h"

#include <stdbool.h>

/* Whether the stack's input came over the link, so that packetbuf fits it. */
#if SPRIG_WRAPS_NETWORK
extern bool sprig_from_link;
#else
#define sprig_from_link true
#endif

#endif /* SPRIG_NETWORK_H_ */
