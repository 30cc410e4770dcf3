/*
 * Runs a scheme that has no program of its own and prints each frame, for
 * comparison between targets. The requirements make sure that the text is of a
 * working network.
 */
#include "network.h"
#include "schema.h"

#define NODE(id) (1u << ((id)-1))

/* Node 1 is the root, above 2 and 3; 2 is above 4 and 5; 5 above 6. */
static const uint16_t parents[NETWORK_SLOTS] = { IS_ROOT, 1, 1, 2, 2, 5 };
static const int16_t kinds[NETWORK_SLOTS] = { 1, 1, 4, 2, 5, 3 };

static void
boot(void)
{
  const sprig_config_t config = { .schemes = SPRIG_SCHEME_BITS,
                                  .state_bytes = 1024 };

  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    sprig_node_t *node = network_boot(i, i + 1, parents[i], config);

    REQUIRE(!SPRIG_HAS_GROUP_SCHEME ||
            sprig_node_set_feature(node, "kind", kinds[i]) == SPRIG_OK);
  }
  give_schema(slots[0].node);
  network_run(90);
}

static unsigned
send_to_kinds(uint16_t source, int16_t min, int16_t max)
{
  const sprig_range_t range = { "kind", min, max };
  uint8_t address[16];

  REQUIRE(sprig_node_build_address(slots[0].node, address, &range, 1) ==
          SPRIG_OK);
  return network_send(source, address);
}

static unsigned
send_to_node(uint16_t source, uint16_t destination)
{
  uint8_t address[16];

  network_address(address, destination);
  return network_send(source, address);
}

static void
each_way(void)
{
  if(SPRIG_HAS_GROUP_SCHEME) {
    REQUIRE(send_to_kinds(1, 2, 3) == (NODE(4) | NODE(6)));
    REQUIRE(send_to_kinds(6, 4, 5) == (NODE(3) | NODE(5)));
    REQUIRE(send_to_kinds(4, 9, 9) == 0);
  }
  if(SPRIG_HAS_UNICAST_SCHEME) {
    REQUIRE(sprig_node_is_reachable(slots[5].node) == 1);
    REQUIRE(send_to_node(1, 6) == NODE(6));
    REQUIRE(send_to_node(6, 1) == NODE(1));
    REQUIRE(send_to_node(3, 4) == NODE(4));
    REQUIRE(send_to_node(3, 99) == 0);
  }
}

void
run(void)
{
  network_tracing = true;
  boot();
  each_way();

  print("a node moves\n");
  slots[5].parent = 3;
  network_run(60);
  each_way();
}
