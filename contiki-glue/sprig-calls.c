/* The application's calls that every scheme has. */
#include "sprig-contiki.h"
#include "sprig-node.h"

sprig_result_t
sprig_feature_set(const char *name, int16_t value)
{
  return sprig_node_set_feature(sprig_wake(), name, value);
}

sprig_result_t
sprig_feature_add(const char *name, int16_t value)
{
  return sprig_node_add_feature(sprig_wake(), name, value);
}

sprig_result_t
sprig_feature_remove(const char *name)
{
  return sprig_node_remove_feature(sprig_wake(), name);
}

sprig_result_t
sprig_address_build(uip_ipaddr_t *address, const sprig_range_t *ranges,
                    uint16_t count)
{
  return sprig_node_build_address(sprig_borrow(), (uint8_t *)address, ranges,
                                  count);
}

uint16_t
sprig_counter(uint16_t counter)
{
  uint16_t count = 0;

  sprig_node_counter(sprig_borrow(), counter, &count);
  return count;
}
