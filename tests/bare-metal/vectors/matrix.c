/*
 * Calls every Matrix function and prints each result and each frame, for
 * comparison between targets. The requirements make sure that the text is of a
 * working network.
 */
#include "network.h"

/* Node 1 is the root, above 2 and 3; 2 is above 4 and 5; 5 above 6. */
static const uint16_t parents[NETWORK_SLOTS] = { IS_ROOT, 1, 1, 2, 2, 5 };

static sprig_matrix_status_t
status_of(uint16_t id)
{
  sprig_matrix_status_t status;

  REQUIRE(sprig_matrix_status(slots[id - 1].node, &status) == SPRIG_OK);
  print_bytes("address", status.address, sizeof(status.address));
  print_value("last", status.last);
  print_value("state", status.state);
  print_value("entries", status.entries);
  return status;
}

static unsigned
send(uint16_t source, uint16_t destination)
{
  const sprig_matrix_status_t status = status_of(destination);

  return network_send(source, status.address);
}

static void
each_way(void)
{
  REQUIRE(send(1, 6) == 1 << 5);
  REQUIRE(send(6, 1) == 1 << 0);
  REQUIRE(send(3, 4) == 1 << 3);
}

void
run(void)
{
  const sprig_config_t config = { .schemes = SPRIG_SCHEME_MATRIX,
                                  .state_bytes = 512 };

  network_tracing = true;
  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    network_boot(i, i + 1, parents[i], config);
  }
  REQUIRE(status_of(6).state == SPRIG_MATRIX_JOINING);
  network_run(180);
  const sprig_matrix_status_t leaf = status_of(6);
  REQUIRE(leaf.state == SPRIG_MATRIX_HOME);
  each_way();
  network_losses = 1;
  each_way();
  REQUIRE(sprig_matrix_identify(slots[0].node, leaf.address) == SPRIG_OK);
  network_run(10);

  print("a parent dies, and its child keeps its address\n");
  slots[4].node = 0;
  slots[5].parent = 3;
  network_run(120);
  const sprig_matrix_status_t moved = status_of(6);
  REQUIRE(moved.first == leaf.first && moved.state != SPRIG_MATRIX_HOME);
  each_way();
}
