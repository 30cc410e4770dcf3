/*
 * A router with 512 bytes of state and four children, each above 24 more nodes.
 * A message has four ranges and every child matches, so all sixteen filters are
 * read.
 */
#include "network.h"
#include "probe.h"

#define RANGES 4
#define CHILDREN 4
#define BRANCH_NODES 25

enum { ROOT, ROUTER, CHILD, LEAF };

struct workload {
  const char *decision_case;
  const char *packet_case;
  const char *summary_case;
  /* Each node's values are spread over these. */
  sprig_range_t spread[RANGES];
  sprig_range_t query[RANGES];
  /* A value that no node is near. */
  int16_t absent;
};

static const struct workload workloads[] = {
  /* The columns of scenarios/grid101.csv. */
  { "decision-grid",
    "packet-grid",
    "summary-grid",
    { { "zone", 0, 3 },
      { "kind", 1, 5 },
      { "temp", 18, 32 },
      { "battery", 5, 99 } },
    { { "zone", 2, 3 },
      { "kind", 2, 3 },
      { "temp", 22, 27 },
      { "battery", 80, 99 } },
    255 },
  /* High values make a trie shorter than a bitmap, and the answer lies at the
     trie's end. */
  { "decision-scattered",
    "packet-scattered",
    "summary-scattered",
    { { "zone", 128, 255 },
      { "kind", 128, 255 },
      { "temp", 128, 255 },
      { "battery", 128, 255 } },
    { { "zone", 254, 255 },
      { "kind", 254, 255 },
      { "temp", 254, 255 },
      { "battery", 254, 255 } },
    0 },
};

static int16_t
pick(const sprig_range_t *range)
{
  static uint16_t state = 1;
  int16_t value;

  do {
    state ^= state << 7;
    state ^= state >> 9;
    state ^= state << 8;
    value = state & 0xff;
  } while(value < range->min || value > range->max);
  return value;
}

static void
boot(unsigned slot, uint16_t id, uint16_t parent, const sprig_range_t *values)
{
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_SMRFET,
    /* A child has all its descendants as its own children, so it needs more. */
    .state_bytes = slot == CHILD ? NETWORK_MAX_STATE_BYTES : 512,
    .refresh_seconds = 1000,
  };
  sprig_node_t *node = network_boot(slot, id, parent, config);

  for(unsigned i = 0; values && i < RANGES; i++) {
    REQUIRE(sprig_node_set_feature(node, values[i].name, pick(&values[i])) ==
            SPRIG_OK);
  }
}

/* Nodes take turns in the CHILD and LEAF slots. Their parents remember them. */
static void
grow_tree(const struct workload *workload)
{
  boot(ROOT, 1, IS_ROOT, 0);
  boot(ROUTER, 2, NO_PARENT, 0);
  for(uint16_t child = 0x100; child <= CHILDREN * 0x100; child += 0x100) {
    boot(CHILD, child, NO_PARENT, workload->query);
    for(uint16_t leaf = 1; leaf < BRANCH_NODES; leaf++) {
      boot(LEAF, child + leaf, child, workload->spread);
      network_run(10);
    }
    slots[LEAF].node = 0;
    slots[CHILD].parent = 2;
    network_run(30);
  }
  slots[CHILD].node = 0;
  slots[ROUTER].parent = 1;
  network_run(30);
}

static unsigned
decide(sprig_node_t *node, const uint8_t *address)
{
  uint8_t neighbour[8] = { 0 };
  unsigned hops = 0;

  while(sprig_node_next_hop(node, address, neighbour) == 1) {
    hops++;
  }
  return hops;
}

static unsigned
forward(sprig_node_t *node, const sprig_packet_t *packet)
{
  uint8_t data[NETWORK_PACKET_BYTES];
  sprig_packet_t copy;
  unsigned copies = 0;

  sprig_node_handle_input(node, packet);
  for(copy.data = data;; copies++) {
    copy.length = sizeof(data);
    if(sprig_node_poll(node, &copy) != 1) {
      return copies;
    }
    sprig_node_handle_sent(node, 1);
  }
}

/* Each range alone must be able to rule every child out, or a filter has been
 * given up. */
static void
require_filters(sprig_node_t *router, const struct workload *workload)
{
  for(unsigned i = 0; i < RANGES; i++) {
    const sprig_range_t range = { workload->query[i].name, workload->absent,
                                  workload->absent };
    uint8_t address[16];

    REQUIRE(sprig_node_build_address(router, address, &range, 1) == SPRIG_OK);
    REQUIRE(decide(router, address) == 0);
  }
}

static void
measure(const struct workload *workload)
{
  uint8_t address[16];
  uint8_t data[NETWORK_PACKET_BYTES];
  sprig_packet_t frame = { .data = data, .length = sizeof(data) };
  unsigned count;

  grow_tree(workload);
  sprig_node_t *router = slots[ROUTER].node;
  require_filters(router, workload);
  REQUIRE(sprig_node_build_address(router, address, workload->query, RANGES) ==
          SPRIG_OK);
  MEASURE(workload->decision_case, count = decide(router, address));
  REQUIRE(count == CHILDREN);

  const sprig_packet_t message = network_udp(1, address);
  REQUIRE(sprig_node_handle_output(slots[ROOT].node, &message) == SPRIG_TAKEN);
  REQUIRE(sprig_node_poll(slots[ROOT].node, &frame) == 1);
  network_iid(frame.peer, 1);
  MEASURE(workload->packet_case, count = forward(router, &frame));
  REQUIRE(count == CHILDREN);

  /* The longest call: merging the children's filters into a new summary. */
  REQUIRE(sprig_node_set_feature(router, "temp", workload->absent) == SPRIG_OK);
  network_skip(5000);
  frame.length = sizeof(data);
  MEASURE(workload->summary_case, count = sprig_node_poll(router, &frame));
  REQUIRE(count == 1);
}

void
bench_scheme(void)
{
  measure(&workloads[0]);
  measure(&workloads[1]);
}
