/*
 * Sprig for Contiki-NG applications. It starts with the network stack, so there
 * is nothing to initialise. docs/api.md describes each call and setting.
 */
#ifndef SPRIG_CONTIKI_H_
#define SPRIG_CONTIKI_H_

#include "contiki.h"
#include "net/ipv6/uip.h"
#include "sprig.h"

/* Bytes of routing state. Less memory costs transmissions, not delivery. */
#ifdef SPRIG_CONF_STATE_BYTES
#define SPRIG_STATE_BYTES SPRIG_CONF_STATE_BYTES
#else
#define SPRIG_STATE_BYTES 512
#endif

/* Bytes of packet queue. The default holds the longest packet and more. */
#ifdef SPRIG_CONF_QUEUE_BYTES
#define SPRIG_QUEUE_BYTES SPRIG_CONF_QUEUE_BYTES
#else
#define SPRIG_QUEUE_BYTES (UIP_BUFSIZE + 256)
#endif

/* Gives this node a feature, or replaces its values. */
sprig_result_t sprig_feature_set(const char *name, int16_t value);

/* Gives a feature one more value. A range matches if any lies in it. */
sprig_result_t sprig_feature_add(const char *name, int16_t value);

/* Takes a feature away, with all its values. */
sprig_result_t sprig_feature_remove(const char *name);

/* Builds the address of the nodes whose features lie in all of the ranges. */
sprig_result_t sprig_address_build(uip_ipaddr_t *address,
                                   const sprig_range_t *ranges, uint16_t count);

/* Reads one of SPRIG_COUNTER_*. An unknown one reads as zero. */
uint16_t sprig_counter(uint16_t counter);

#endif /* SPRIG_CONTIKI_H_ */
