/*
 * Calls every CAEsAR function and prints each result and each frame, for
 * comparison between targets. The requirements make sure that the text is of a
 * working network.
 */
#include "network.h"

#define SHOW(call) print_value(#call, call)

enum { NODE_3 = 1 << 2, NODE_4 = 1 << 3, NODE_6 = 1 << 5 };

/* Node 1 is the root, above 2 and 3; 2 is above 4 and 5; 5 above 6. */
static const uint16_t parents[NETWORK_SLOTS] = { IS_ROOT, 1, 1, 2, 2, 5 };
static const int16_t lux[NETWORK_SLOTS] = { 0, -32768, 32767, 650, 1200, 890 };

/* A bit vector, a Bloom filter and a multi-valued parameter. */
static const sprig_parameter_t parameters[] = {
  { "lux", -300, 4500, 300, SPRIG_PARAMETER_DYNAMIC },
  { "serial", -32768, 32767, 1, 0 },
  { "service", 0, 20, 1, SPRIG_PARAMETER_MULTI },
};
static const sprig_schema_t schema = { parameters, 3, 20, 4, 4 };

static uint8_t address[16];

static void
boot(uint16_t state_bytes)
{
  const sprig_config_t config = { .schemes = SPRIG_SCHEME_CAESAR,
                                  .state_bytes = state_bytes };

  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    sprig_node_t *node = network_boot(i, i + 1, parents[i], config);

    REQUIRE(sprig_node_set_feature(node, "lux", lux[i]) == SPRIG_OK);
    REQUIRE(sprig_node_set_feature(node, "serial", 6000 * i) == SPRIG_OK);
    REQUIRE(sprig_node_add_feature(node, "service", i) == SPRIG_OK);
    REQUIRE(sprig_node_add_feature(node, "service", 20 - i) == SPRIG_OK);
    REQUIRE(sprig_caesar_schema_state(node) == SPRIG_ERROR_NOT_READY);
  }
  REQUIRE(sprig_caesar_set_schema(slots[0].node, &schema) == SPRIG_OK);
  network_run(90);
  REQUIRE(sprig_caesar_schema_state(slots[5].node) == SPRIG_OK);
  REQUIRE(sprig_node_is_reachable(slots[5].node) == 1);
}

static unsigned
send_to_range(uint16_t source, sprig_range_t range, bool anycast)
{
  REQUIRE(sprig_node_build_address(slots[0].node, address, &range, 1) ==
          SPRIG_OK);
  REQUIRE(!anycast || sprig_caesar_make_anycast(address) == SPRIG_OK);
  return network_send(source, address);
}

static void
every_kind_of_address(void)
{
  uint8_t set[2][16];

  REQUIRE(send_to_range(1, (sprig_range_t){ "lux", 600, 899 }, false) ==
          (NODE_4 | NODE_6));
  REQUIRE(send_to_range(4, (sprig_range_t){ "serial", 29999, 30001 }, false) ==
          NODE_6);
  REQUIRE(send_to_range(6, (sprig_range_t){ "service", 18, 18 }, true) ==
          NODE_3);
  network_address(set[0], 3);
  network_address(set[1], 6);
  network_losses = 1;
  REQUIRE(network_send(3, set[1]) == NODE_6);
  REQUIRE(sprig_caesar_set_address(address, set[0], 2) == SPRIG_OK);
  REQUIRE(network_send(4, address) == (NODE_3 | NODE_6));
  network_address(address, 99);
  REQUIRE(network_send(6, address) == 0);
}

static void
what_the_root_knows(sprig_node_t *root)
{
  int16_t values[8] = { 0 };
  sprig_result_t key;

  while((key = sprig_caesar_poll_change(root)) > 0) {
    print_value("changed", key);
  }
  SHOW(sprig_caesar_values(root, "lux", values, 8));
  for(unsigned i = 0; i < 8; i++) {
    print_value("value", values[i]);
  }
  SHOW(sprig_caesar_values(root, "service", values, 0));
  REQUIRE(sprig_caesar_values(root, "other", values, 8) ==
          SPRIG_ERROR_NOT_FOUND);
}

void
run(void)
{
  network_tracing = true;
  for(uint16_t index = 0; index <= schema.count; index++) {
    SHOW(sprig_caesar_filter_bytes(&schema, index));
  }
  boot(512);
  every_kind_of_address();
  what_the_root_knows(slots[0].node);

  print("a feature goes, and a node moves\n");
  REQUIRE(sprig_node_remove_feature(slots[4].node, "lux") == SPRIG_OK);
  slots[5].parent = 3;
  network_run(60);
  every_kind_of_address();
  what_the_root_knows(slots[0].node);

  print("little memory\n");
  boot(SPRIG_CAESAR_MIN_STATE_BYTES + 8 * SPRIG_CAESAR_FEATURE_BYTES +
       4 * SPRIG_CAESAR_PARAMETER_BYTES + 20);
  every_kind_of_address();
}
