/*
 * Runs CBFR in each mode and prints each frame, for comparison between targets.
 * The requirements make sure that the text is of a working network.
 */
#include "network.h"

/* Node 1 is the root, above 2 and 3; 2 is above 4 and 5; 5 above 6. */
static const uint16_t parents[NETWORK_SLOTS] = { IS_ROOT, 1, 1, 2, 2, 5 };

static void
boot(uint16_t mode, uint16_t counters)
{
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_CBFR,
    .state_bytes =
        SPRIG_NODE_STATE_BYTES + SPRIG_CBFR_FIXED_BYTES + counters / 2,
    .cbfr = { .mode = mode, .counters = counters },
  };

  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    network_boot(i, i + 1, parents[i], config);
  }
  network_run(90);
  REQUIRE(sprig_node_is_reachable(slots[5].node) == 1);
}

static unsigned
send(uint16_t source, uint16_t destination)
{
  uint8_t address[16];

  network_address(address, destination);
  return network_send(source, address);
}

static void
each_way(void)
{
  REQUIRE(send(1, 6) == 1 << 5);
  REQUIRE(send(6, 1) == 1 << 0);
  REQUIRE(send(3, 4) == 1 << 3);
  REQUIRE(send(3, 99) == 0);
}

void
run(void)
{
  network_tracing = true;
  boot(SPRIG_CBFR_RELIABLE, 256);
  each_way();
  network_losses = 1;
  REQUIRE(send(1, 6) == 1 << 5);

  print("a node moves\n");
  slots[5].parent = 3;
  network_run(60);
  each_way();

  print("as published, with the largest filter\n");
  boot(SPRIG_CBFR_PAPER, 512);
  each_way();

  print("flooding, with the smallest\n");
  boot(SPRIG_CBFR_FLOOD, 16);
  each_way();
}
