/*
 * A root with the default table and four children, which share 100 or 400
 * descendants. The packet is for a node below the child with the highest name.
 */
#include "network.h"
#include "probe.h"

#define CHILDREN 4

/* Has a node hear that a neighbour wants addresses for `count` nodes. */
static void
hear_count(const struct slot *slot, uint16_t count)
{
  /* An IPv6 header, and ICMPv6 type, code and version. */
  uint8_t data[52] = {
    0x60, 0,    0,           0,    0,          12, 58,      64,
    0xfe, 0x80, [24] = 0xfe, 0x80, [40] = 200, 5,  [44] = 1
  };
  sprig_packet_t packet = { .data = data, .length = sizeof(data) };

  network_iid(packet.peer, 0x100 + slot->id);
  network_iid(data + 16, 0x100 + slot->id);
  network_iid(data + 32, slot->id);
  data[50] = count >> 8;
  data[51] = count & 0xff;
  network_seal_icmp(data, sizeof(data));
  REQUIRE(sprig_node_handle_input(slot->node, &packet) == SPRIG_TAKEN);
}

static void
measure_unicast(const char *name, uint16_t branch_nodes)
{
  const sprig_config_t config = { .schemes = SPRIG_SCHEME_MATRIX,
                                  .state_bytes = 512 };
  sprig_node_t *root = network_boot(0, 1, IS_ROOT, config);
  sprig_matrix_status_t child;
  uint8_t neighbour[8] = { 0 };
  uint8_t expected[8];

  for(unsigned slot = 1; slot <= CHILDREN; slot++) {
    network_boot(slot, slot + 1, 1, config);
    hear_count(&slots[slot], branch_nodes - 1);
  }
  network_run(150);
  REQUIRE(sprig_matrix_status(slots[CHILDREN].node, &child) == SPRIG_OK);
  REQUIRE(child.first != 0 && child.entries == 1);
  child.address[14] = child.last >> 8;
  child.address[15] = child.last & 0xff;
  MEASURE(name, sprig_node_next_hop(root, child.address, neighbour));
  network_iid(expected, CHILDREN + 1);
  REQUIRE(__builtin_memcmp(neighbour, expected, sizeof(expected)) == 0);
}

void
bench_scheme(void)
{
  measure_unicast("unicast-100", 25);
  measure_unicast("unicast-400", 100);
}
