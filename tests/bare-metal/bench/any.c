/*
 * The cases of a scheme that has none of its own. A root with 512 bytes of
 * state has four children, which share 100 or 400 descendants. A unicast packet
 * is for a node below the child that is tried last.
 */
#include "network.h"
#include "probe.h"
#include "schema.h"

#define CHILDREN 4
#define LAST_CHILD (CHILDREN * 0x100)

/* A node below a child, and those below it. */
#define TWIG_NODES 11

enum { ROOT, CHILD, TWIG, LEAF };

static const sprig_range_t query[] = {
  { "zone", 2, 3 },
  { "kind", 2, 3 },
  { "temp", 22, 27 },
  { "battery", 80, 99 },
};

static void
boot(unsigned slot, uint16_t id, uint16_t parent)
{
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_BITS,
    /* No filter is folded before it reaches the root. */
    .state_bytes = slot == ROOT ? 512 : NETWORK_MAX_STATE_BYTES,
    .refresh_seconds = 1000,
  };
  sprig_node_t *node = network_boot(slot, id, parent, config);

  give_schema(node);
  for(unsigned i = 0; i < 4; i++) {
    REQUIRE(!SPRIG_HAS_GROUP_SCHEME ||
            sprig_node_set_feature(node, query[i].name, query[i].max) ==
                SPRIG_OK);
  }
}

/* Puts the node in a slot below `parent`, which remembers it when it goes. */
static void
graft(unsigned slot, uint16_t parent)
{
  slots[slot + 1].node = 0;
  slots[slot].parent = parent;
  network_run(3);
}

/* Nodes take turns in the CHILD, TWIG and LEAF slots. */
static void
grow_tree(uint16_t branch_nodes)
{
  boot(ROOT, 1, IS_ROOT);
  for(uint16_t child = 0x100; child <= LAST_CHILD; child += 0x100) {
    const uint16_t end = child + branch_nodes;

    boot(CHILD, child, NO_PARENT);
    for(uint16_t twig = child + 1; twig < end; twig += TWIG_NODES) {
      boot(TWIG, twig, NO_PARENT);
      for(uint16_t id = twig + 1; id < twig + TWIG_NODES && id < end; id++) {
        boot(LEAF, id, twig);
        network_run(1);
      }
      graft(TWIG, child);
    }
    graft(CHILD, 1);
  }
  slots[CHILD].node = 0;
}

static unsigned
count_hops(const uint8_t *address)
{
  uint8_t neighbour[8] = { 0 };
  unsigned hops = 0;

  while(sprig_node_next_hop(slots[ROOT].node, address, neighbour) == 1) {
    hops++;
  }
  return hops;
}

static void
measure_unicast(const char *name, uint16_t branch_nodes)
{
  static const uint8_t everyone[8] = { 255, 255, 255, 255, 255, 255, 255, 255 };
  uint8_t address[16];
  uint8_t neighbour[8] = { 0 };
  uint8_t expected[8];
  uint16_t leaf = 0;

  /* A scheme that floods names no neighbour, not even for a child. */
  network_address(address, LAST_CHILD);
  const bool floods = count_hops(address) == 0;

  /* A false positive would end the decision early. */
  do {
    REQUIRE(++leaf < branch_nodes);
    network_address(address, LAST_CHILD + leaf);
  } while(!floods && count_hops(address) != 1);
  MEASURE(name, sprig_node_next_hop(slots[ROOT].node, address, neighbour));
  network_iid(expected, LAST_CHILD);
  REQUIRE(floods ||
          __builtin_memcmp(neighbour, expected, sizeof(expected)) == 0 ||
          __builtin_memcmp(neighbour, everyone, sizeof(everyone)) == 0);
}

static void
measure_decision(void)
{
  uint8_t address[16];
  unsigned hops;

  REQUIRE(sprig_node_build_address(slots[ROOT].node, address, query, 4) ==
          SPRIG_OK);
  MEASURE("decision-grid", hops = count_hops(address));
  REQUIRE(hops == CHILDREN);
}

void
bench_scheme(void)
{
  grow_tree(25);
  if(SPRIG_HAS_UNICAST_SCHEME) {
    measure_unicast("unicast-100", 25);
  }
  if(SPRIG_HAS_GROUP_SCHEME) {
    measure_decision();
  }
  if(SPRIG_HAS_UNICAST_SCHEME) {
    grow_tree(100);
    measure_unicast("unicast-400", 100);
  }
}
