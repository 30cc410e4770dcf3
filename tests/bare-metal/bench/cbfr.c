/*
 * A root with the default filter, which has heard of 100 or 400 nodes. The
 * packet is for one of them, so every hash is tried.
 */
#include "network.h"
#include "probe.h"

enum { ROOT, LEAF };

static void
measure_unicast(const char *name, uint16_t nodes)
{
  /* The root forgets nobody while the nodes take turns. */
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_CBFR,
    .state_bytes = 512,
    .cbfr = { .rho_seconds = 1000 },
  };
  sprig_node_t *root = network_boot(ROOT, 1, IS_ROOT, config);
  uint8_t address[16];
  uint8_t neighbour[8] = { 0 };
  sprig_result_t found;

  for(uint16_t id = 2; id < 2 + nodes; id++) {
    sprig_node_t *leaf = network_boot(LEAF, id, 1, config);

    network_run(1);
    REQUIRE(sprig_node_is_reachable(leaf) == 1);
  }
  network_address(address, 2);
  MEASURE(name, found = sprig_node_next_hop(root, address, neighbour));
  REQUIRE(found == 1);
}

void
bench_scheme(void)
{
  measure_unicast("unicast-100", 100);
  measure_unicast("unicast-400", 400);
}
