/*
 * Sprig for Contiki-NG applications. It starts with the network stack, so there
 * is nothing to initialise. docs/api.md describes each call and setting.
 */
#ifndef SPRIG_CONTIKI_H_
#define SPRIG_CONTIKI_H_

#include "contiki.h"
#include "net/ipv6/uip.h"
#include "sprig.h"

#include <stdbool.h>

/* Either half of CAEsAR takes a schema from the root. */
#if SPRIG_WITH_CAESAR_GROUPS || SPRIG_WITH_CAESAR_UNICAST
#define SPRIG_HAS_SCHEMA 1
#endif

/* The settings of a scheme that routes only unicast fix its share of state. */
#ifndef SPRIG_CONF_MATRIX_ENTRIES
#define SPRIG_CONF_MATRIX_ENTRIES 20
#endif
#ifndef SPRIG_CONF_CBFR_COUNTERS
#define SPRIG_CONF_CBFR_COUNTERS 256
#endif
#ifndef SPRIG_CONF_ORPL_NEIGHBOURS
#define SPRIG_CONF_ORPL_NEIGHBOURS 40
#endif
#if SPRIG_WITH_ORPL
#define SPRIG_UNICAST_BYTES \
  (SPRIG_ORPL_FIXED_BYTES + SPRIG_CONF_ORPL_NEIGHBOURS * SPRIG_ORPL_LINK_BYTES)
#elif SPRIG_WITH_MATRIX
#define SPRIG_UNICAST_BYTES   \
  (SPRIG_MATRIX_FIXED_BYTES + \
   (SPRIG_CONF_MATRIX_ENTRIES * SPRIG_MATRIX_ENTRY_BYTES + 7) / 8 * 8)
#elif SPRIG_WITH_CBFR
#define SPRIG_UNICAST_BYTES \
  (SPRIG_CBFR_FIXED_BYTES + SPRIG_CONF_CBFR_COUNTERS / 2)
#elif SPRIG_WITH_CAESAR_UNICAST && !SPRIG_WITH_CAESAR_GROUPS
#define SPRIG_UNICAST_BYTES SPRIG_CAESAR_UNICAST_FIXED_BYTES
#else
#define SPRIG_UNICAST_BYTES 0
#endif

/* Bytes of routing state. Less memory costs transmissions, not delivery. */
#ifdef SPRIG_CONF_STATE_BYTES
#define SPRIG_STATE_BYTES SPRIG_CONF_STATE_BYTES
#elif SPRIG_WITH_CAESAR_UNICAST && !SPRIG_WITH_CAESAR_GROUPS
#define SPRIG_STATE_BYTES (SPRIG_ROUTES_GROUPS ? 896 : 512)
#elif SPRIG_ROUTES_GROUPS
#define SPRIG_STATE_BYTES (512 + SPRIG_UNICAST_BYTES)
#else
#define SPRIG_STATE_BYTES (SPRIG_NODE_STATE_BYTES + SPRIG_UNICAST_BYTES)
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

/* Whether the queue has free room for a UDP datagram with such a payload. */
bool sprig_can_send(uint16_t payload_bytes);

/* Sprig keeps this while the wait lasts. */
typedef struct sprig_waiter {
  struct sprig_waiter *next;
  struct process *client;
  void (*ready)(struct sprig_waiter *waiter);
  uint16_t payload_bytes;
} sprig_waiter_t;

/*
 * Calls back once, as the calling process, when such a datagram would be
 * queued. Fails with SPRIG_ERROR_TOO_SMALL if it never would.
 */
sprig_result_t sprig_wait_to_send(sprig_waiter_t *waiter,
                                  uint16_t payload_bytes,
                                  void (*ready)(sprig_waiter_t *waiter));

/* Ends a wait, if it has not ended yet. */
void sprig_cancel_wait(sprig_waiter_t *waiter);

#if SPRIG_HAS_SCHEMA

/* On the root: names the features that routers aggregate. */
sprig_result_t sprig_schema_set(const sprig_parameter_t *parameters,
                                uint16_t count);

/* SPRIG_OK once this node holds the root's whole schema. */
sprig_result_t sprig_schema_state(void);

#endif /* SPRIG_HAS_SCHEMA */

#if SPRIG_WITH_CAESAR_GROUPS

/* Turns the address of some ranges into one that reaches one matching node. */
sprig_result_t sprig_address_anycast(uip_ipaddr_t *address);

/* Builds the multicast address of up to seven nodes. */
sprig_result_t sprig_address_build_set(uip_ipaddr_t *address,
                                       const uip_ipaddr_t *destinations,
                                       uint16_t count);

/* Lists a parameter's values at and below this node, and returns how many. */
sprig_result_t sprig_values(const char *name, int16_t *values,
                            uint16_t capacity);

/* Sprig keeps this, and the name, while the subscription lasts. */
typedef struct sprig_subscription {
  struct sprig_subscription *next;
  const char *name;
  void (*changed)(const char *name);
} sprig_subscription_t;

/* On the root: calls back whenever the values present of a parameter change. */
void sprig_subscribe(sprig_subscription_t *subscription, const char *name,
                     void (*changed)(const char *name));
void sprig_unsubscribe(sprig_subscription_t *subscription);

#endif /* SPRIG_WITH_CAESAR_GROUPS */

#if SPRIG_WITH_CAESAR_UNICAST

/* On the root: calls back with each node's address when it first joins. */
void sprig_on_join(void (*joined)(const uip_ipaddr_t *address));

#endif /* SPRIG_WITH_CAESAR_UNICAST */

#if SPRIG_WITH_MATRIX

/* Calls back when this node gets its address, and with NULL if it loses it. */
void sprig_on_address(void (*changed)(const uip_ipaddr_t *address));

/* On the root: calls back with each new address, and its holder's EUI-64. */
void sprig_on_holder(void (*learnt)(const uip_ipaddr_t *address,
                                    const linkaddr_t *holder));

/* On the root: asks who holds an address. The answer comes to that callback. */
sprig_result_t sprig_identify(const uip_ipaddr_t *address);

/* Reads this node's range, state and table use. */
sprig_result_t sprig_mobility(sprig_matrix_status_t *status);

#endif /* SPRIG_WITH_MATRIX */

#endif /* SPRIG_CONTIKI_H_ */
