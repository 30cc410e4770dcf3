/*
 * Calls every SMRFET function and prints each result and each frame, for
 * comparison between targets. The requirements make sure that the text is of a
 * working network.
 */
#include "network.h"

#define SHOW(call) print_value(#call, call)

/* Slot n holds node n + 1. Node 1 is the root, above 2 and 3; 2 is above 4 and
 * 5; 5 above 6. */
static const uint16_t parents[NETWORK_SLOTS] = { IS_ROOT, 1, 1, 2, 2, 5 };
static const int16_t kinds[NETWORK_SLOTS] = { 0, 1, 2, 3, 4, 2 };
static const int16_t temps[NETWORK_SLOTS] = { 23, 0, 255, 22, 25, 27 };
static const sprig_range_t query[] = { { "kind", 2, 3 }, { "temp", 22, 27 } };

static uint8_t address[16];

static void
boot(uint16_t state_bytes, uint16_t options)
{
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_SMRFET,
    .options = options,
    .state_bytes = state_bytes,
  };

  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    sprig_node_t *node = network_boot(i, i + 1, parents[i], config);

    REQUIRE(sprig_node_set_feature(node, "kind", kinds[i]) == SPRIG_OK);
    REQUIRE(sprig_node_set_feature(node, "temp", temps[i]) == SPRIG_OK);
    REQUIRE(sprig_node_set_feature(node, "battery", 255 - 37 * i) == SPRIG_OK);
  }
  REQUIRE(sprig_node_build_address(slots[0].node, address, query, 2) ==
          SPRIG_OK);
  network_run(60);
}

static void
show_next_hops(sprig_node_t *node)
{
  uint8_t neighbour[8] = { 0 };

  while(sprig_node_next_hop(node, address, neighbour) == 1) {
    print_bytes("next hop", neighbour, sizeof(neighbour));
  }
  for(uint16_t counter = 0, count;
      sprig_node_counter(node, counter, &count) == SPRIG_OK; counter++) {
    print_value("counter", count);
  }
}

static void
names_and_addresses(sprig_node_t *node)
{
  static const sprig_range_t ranges[] = {
    { "a", 0, 255 }, { "b", 128, 129 }, { "c", 255, 255 },
    { "d", 0, 0 },   { "e", 9, 8 },
  };
  static const sprig_feature_t tuple[] = { { "kind", 2 },
                                           { "temp", 200 },
                                           { "\xc3\xa9", -1 } };
  uint8_t built[16];

  SHOW(sprig_feature_key("temp"));
  SHOW(sprig_feature_key("a rather long name, with \xff in it"));
  SHOW(sprig_feature_key(""));
  REQUIRE(sprig_node_build_address(node, built, ranges, 4) == SPRIG_OK);
  print_bytes("ranges", built, sizeof(built));
  REQUIRE(sprig_tuple_address(built, tuple, 2) == SPRIG_OK);
  print_bytes("tuple", built, sizeof(built));

  SHOW(sprig_node_build_address(node, built, ranges, 5));
  REQUIRE(sprig_node_build_address(node, built, ranges + 4, 1) ==
          SPRIG_ERROR_EMPTY_RANGE);
  REQUIRE(sprig_tuple_address(built, tuple, 3) == SPRIG_ERROR_VALUE);
  REQUIRE(sprig_node_set_feature(node, "temp", 256) == SPRIG_ERROR_VALUE);
  REQUIRE(sprig_node_remove_feature(node, "a") == SPRIG_ERROR_NOT_FOUND);
  REQUIRE(sprig_node_deadline(0) == SPRIG_ERROR_ARGUMENT);
}

/* A stock RPL Classic leaf, node 9, advertises a tuple to node 3. */
static void
stock_leaf(void)
{
  static const sprig_feature_t tuple[] = { { "kind", 3 }, { "temp", 24 } };
  uint8_t data[] = {
    0x60,
    0,
    0,
    0,
    0,
    34,
    58,
    64,
    0xfe,
    0x80,
    [24] = 0xfe,
    0x80,
    /* ICMPv6 and DAO headers, a target option, and a transit option with a
       lifetime of 30. */
    [40] = 155,
    2,
    0,
    0,
    0,
    0,
    0,
    1,
    5,
    18,
    0,
    128,
    [68] = 6,
    4,
    0,
    0,
    0,
    30,
  };
  sprig_packet_t packet = { .data = data, .length = sizeof(data) };

  network_iid(packet.peer, 9);
  network_iid(data + 16, 9);
  network_iid(data + 32, 3);
  REQUIRE(sprig_tuple_address(data + 52, tuple, 2) == SPRIG_OK);
  network_seal_icmp(data, sizeof(data));
  REQUIRE(sprig_node_handle_dao(slots[2].node, &packet, 60) == SPRIG_TAKEN);
  network_run(30);
  show_next_hops(slots[2].node);

  /* A length that would overflow 16-bit arithmetic. */
  data[4] = data[5] = 0xff;
  SHOW(sprig_node_handle_dao(slots[2].node, &packet, 60));
  SHOW(sprig_node_handle_input(slots[2].node, &packet));
}

static void
ordinary_group(void)
{
  static const uint8_t group[16] = { 0xff, 0x1e, [13] = 0x89, 0xab, 0xcd };
  const uint8_t *const groups[] = { 0, group };

  REQUIRE(sprig_node_handle_groups(slots[5].node, groups, 2) == SPRIG_OK);
  network_run(60);
  __builtin_memcpy(address, group, sizeof(address));
  show_next_hops(slots[0].node);
  network_send(1, address);
}

void
run(void)
{
  enum { NODE_4 = 1 << 3, NODE_6 = 1 << 5 };

  network_tracing = true;
  boot(512, 0);
  names_and_addresses(slots[0].node);
  show_next_hops(slots[1].node);
  REQUIRE(network_send(1, address) == (NODE_4 | NODE_6));
  network_losses = 1;
  REQUIRE(network_send(3, address) == (NODE_4 | NODE_6));

  print("a feature goes, and a node moves\n");
  REQUIRE(sprig_node_remove_feature(slots[3].node, "temp") == SPRIG_OK);
  slots[5].parent = 3;
  network_run(60);
  REQUIRE(network_send(5, address) == NODE_6);
  stock_leaf();
  ordinary_group();

  print("a node dies\n");
  slots[5].node = 0;
  network_run(1000);
  show_next_hops(slots[0].node);

  print("the least memory, and broadcasts\n");
  boot(SPRIG_SMRFET_MIN_STATE_BYTES + 8 * SPRIG_FEATURE_BYTES + 16,
       SPRIG_OPTION_BROADCAST);
  REQUIRE(network_send(1, address) == (NODE_4 | NODE_6));
  show_next_hops(slots[1].node);
}
