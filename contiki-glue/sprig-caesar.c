#include "sprig-caesar.h"

#include "sprig-node.h"
#include "sprig-settings.h"

#if SPRIG_HAS_SCHEMA

#include "lib/list.h"

#include <string.h>

#include "sprig-log-module.h"

sprig_result_t
sprig_schema_set(const sprig_parameter_t *parameters, uint16_t count)
{
  const sprig_schema_t schema = {
    .parameters = parameters,
    .count = count,
    .nodes = SPRIG_CONF_NODES,
    .hashes = SPRIG_CONF_HASHES,
    .address_bytes = SPRIG_CONF_ADDRESS_BYTES,
  };

  return sprig_caesar_set_schema(sprig_wake(), &schema);
}

sprig_result_t
sprig_schema_state(void)
{
  return sprig_caesar_schema_state(sprig_borrow());
}

#if SPRIG_WITH_CAESAR_GROUPS
LIST(subscriptions);

sprig_result_t
sprig_address_anycast(uip_ipaddr_t *address)
{
  return sprig_caesar_make_anycast((uint8_t *)address);
}

sprig_result_t
sprig_address_build_set(uip_ipaddr_t *address, const uip_ipaddr_t *destinations,
                        uint16_t count)
{
#if SPRIG_WITH_MATRIX
  /* The filters know a node by its EUI-64, which Matrix's addresses lack. */
  static const uint8_t matrix_head[6] = { 0, 0, 0, 0xff, 0xfe, 0 };

  for(uint16_t i = 0; destinations != NULL && i < count; i++) {
    if(memcmp(&destinations[i].u8[8], matrix_head, sizeof(matrix_head)) == 0) {
      return SPRIG_ERROR_ARGUMENT;
    }
  }
#endif
  return sprig_caesar_set_address((uint8_t *)address,
                                  (const uint8_t *)destinations, count);
}

sprig_result_t
sprig_values(const char *name, int16_t *values, uint16_t capacity)
{
  return sprig_caesar_values(sprig_borrow(), name, values, capacity);
}

void
sprig_subscribe(sprig_subscription_t *subscription, const char *name,
                void (*changed)(const char *name))
{
  subscription->name = name;
  subscription->changed = changed;
  list_add(subscriptions, subscription);
}

void
sprig_unsubscribe(sprig_subscription_t *subscription)
{
  list_remove(subscriptions, subscription);
}

static void
tell_subscribers(sprig_node_t *node)
{
  sprig_result_t key;

  while(list_head(subscriptions) != NULL &&
        (key = sprig_caesar_poll_change(node)) > 0) {
    sprig_subscription_t *next = list_head(subscriptions);
    while(next != NULL) {
      /* The callback may end its own subscription. */
      const sprig_subscription_t *subscription = next;
      next = next->next;
      if(sprig_feature_key(subscription->name) == key) {
        subscription->changed(subscription->name);
      }
    }
  }
}
#endif /* SPRIG_WITH_CAESAR_GROUPS */

#if SPRIG_WITH_CAESAR_UNICAST
static void (*join_callback)(const uip_ipaddr_t *address);

void
sprig_on_join(void (*joined)(const uip_ipaddr_t *address))
{
  join_callback = joined;
}

void
sprig_caesar_joined(void)
{
  if(join_callback != NULL) {
    /* The callback may send, which overwrites uip_buf. */
    uip_ipaddr_t address = UIP_IP_BUF->srcipaddr;
    join_callback(&address);
  }
}
#endif /* SPRIG_WITH_CAESAR_UNICAST */

void
sprig_caesar_notify(sprig_node_t *node)
{
  static bool warned;
  bool partial = sprig_caesar_schema_state(node) == SPRIG_ERROR_TABLE_FULL;

  if(partial && !warned) {
    LOG_WARN("schema not held whole: raise SPRIG_CONF_MAX_PARAMETERS\n");
  }
  warned = partial;
#if SPRIG_WITH_CAESAR_GROUPS
  tell_subscribers(node);
#endif
}

#endif /* SPRIG_HAS_SCHEMA */
