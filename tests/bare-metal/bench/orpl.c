/*
 * A router with 100 or 400 nodes below it, in both of its filters. The packet
 * is for one of them, so every hash is tried.
 */
#include "network.h"
#include "probe.h"

enum { ROOT, ROUTER };
enum { ROOT_ID = 1, ROUTER_ID, CHILD_ID, FIRST_ID };

#define BATCH 100
#define MAX_BATCHES 4
#define CHILD_RANK 512
/* Places in a beacon. */
enum { CHECKSUM = 42, EPOCH = 46, RANK, FILTER = 49, BEACON_BYTES = 115 };
#define FILTER_BYTES 64

static const sprig_config_t config = {
  .schemes = SPRIG_SCHEME_ORPL,
  .state_bytes = NETWORK_MAX_STATE_BYTES,
  .orpl = { .neighbours = 1 + BATCH },
};
static uint8_t beacon[NETWORK_PACKET_BYTES];
static const uint8_t nobody[FILTER_BYTES];

/* Waits for a node's beacon, which `count` nodes from `id` on acknowledge. */
static void
await_beacon(sprig_node_t *node, uint16_t id, uint16_t count)
{
  sprig_packet_t packet = { .data = beacon, .length = sizeof(beacon) };

  while(sprig_node_poll(node, &packet) != 1) {
    network_skip(sprig_node_deadline(node));
  }
  REQUIRE(packet.length == BEACON_BYTES);
  while(count--) {
    network_iid(packet.peer, id++);
    REQUIRE(sprig_orpl_handle_ack(node, packet.peer) == SPRIG_OK);
  }
  REQUIRE(sprig_node_handle_sent(node, true) == SPRIG_OK);
}

/* Gives a node the last beacon, rewritten as a neighbour's. */
static void
hear(sprig_node_t *node, uint16_t id, uint16_t rank, uint8_t epoch,
     const uint8_t *filter)
{
  sprig_packet_t packet = { .data = beacon,
                            .length = BEACON_BYTES,
                            .flags = SPRIG_PACKET_BROADCAST };

  network_iid(packet.peer, id);
  network_iid(beacon + 16, id);
  beacon[CHECKSUM] = beacon[CHECKSUM + 1] = beacon[BEACON_BYTES] = 0;
  beacon[EPOCH] = epoch;
  beacon[RANK] = rank >> 8;
  beacon[RANK + 1] = rank;
  __builtin_memcpy(beacon + FILTER, filter, FILTER_BYTES);
  network_seal_icmp(beacon, BEACON_BYTES);
  REQUIRE(sprig_node_handle_input(node, &packet) == SPRIG_TAKEN);
}

static sprig_node_t *
boot_router(uint8_t epoch, uint16_t first_child, uint16_t children)
{
  sprig_node_t *router = network_boot(ROUTER, ROUTER_ID, ROOT_ID, config);

  hear(router, ROOT_ID, 0, epoch, nobody);
  await_beacon(router, first_child, children);
  return router;
}

/* Has a router collect an epoch's filter of a batch of children. */
static void
collect(uint8_t *filter, uint8_t epoch, uint16_t first)
{
  sprig_node_t *router = boot_router(epoch, first, BATCH);

  for(uint16_t id = first; id < first + BATCH; id++) {
    hear(router, id, CHILD_RANK, epoch, nobody);
  }
  await_beacon(router, 0, 0);
  __builtin_memcpy(filter, beacon + FILTER, FILTER_BYTES);
}

/* Returns the root's first strobe of a packet for `address`. */
static sprig_radio_t
strobe(sprig_mac_t *mac, const uint8_t address[16])
{
  sprig_packet_t packet = network_udp(ROOT_ID, address);
  sprig_frame_t frame = { .data = packet.data, .length = packet.length };
  uint8_t data[NETWORK_PACKET_BYTES];
  sprig_radio_t radio = { .data = data };

  REQUIRE(sprig_node_handle_output(slots[ROOT].node, &packet) == SPRIG_TAKEN);
  packet = (sprig_packet_t){ .data = data, .length = sizeof(data) };
  REQUIRE(sprig_node_poll(slots[ROOT].node, &packet) == 1);
  __builtin_memcpy(frame.peer, packet.peer, sizeof(frame.peer));
  REQUIRE(sprig_mac_send(mac, &frame, slots[ROOT].node) >= 0);
  while(sprig_mac_step(mac, &radio, 0) != SPRIG_MAC_TRANSMIT) {
    radio.ticks = 0;
  }
  return radio;
}

static void
measure(const char *unicast, const char *anycast, uint16_t nodes)
{
  static void *memory[2][(SPRIG_MAC_FIXED_BYTES + SPRIG_MAC_FRAME_BYTES) /
                         sizeof(void *)];
  static uint8_t filters[2][MAX_BATCHES][FILTER_BYTES];
  unsigned batches = nodes / BATCH;
  sprig_mac_config_t settings = { .frames = 1 };
  sprig_mac_t *mac = (sprig_mac_t *)memory[ROUTER];
  uint8_t address[16], neighbour[8] = { 0 };
  sprig_result_t result;

  for(unsigned i = 0; i < 2 * batches; i++) {
    collect(filters[i % 2][i / 2], i % 2, FIRST_ID + i / 2 * BATCH);
  }
  sprig_node_t *router = boot_router(0, CHILD_ID, 1);
  while(sprig_node_is_reachable(router) != 1) {
    await_beacon(router, ROOT_ID, CHILD_ID);
  }
  for(uint8_t epoch = 0; epoch < 2; epoch++) {
    hear(router, ROOT_ID, 0, epoch, nobody);
    /* A router would refuse one filter with all of them, as saturated. */
    for(unsigned i = 0; i < batches; i++) {
      hear(router, CHILD_ID, CHILD_RANK, epoch, filters[epoch][i]);
    }
    /* From this age on, an epoch can end, and both filters are asked. */
    for(unsigned i = 0; i < 14; i++) {
      network_skip(30000);
    }
  }
  network_address(address, FIRST_ID);
  MEASURE(unicast, result = sprig_node_next_hop(router, address, neighbour));
  REQUIRE(result == 1);

  /* A new root learns of the same nodes. */
  sprig_node_t *root = network_boot(ROOT, ROOT_ID, IS_ROOT, config);
  await_beacon(root, CHILD_ID, 1);
  hear(root, CHILD_ID, CHILD_RANK, 0, filters[0][0]);
  for(unsigned i = 0; i < 2; i++) {
    network_iid(settings.iid, ROOT_ID + i);
    REQUIRE(sprig_mac_init((sprig_mac_t *)memory[i], &settings) == SPRIG_OK);
  }
  sprig_radio_t frame = strobe((sprig_mac_t *)memory[ROOT], address);
  sprig_radio_t radio = { .data = address,
                          .flags = SPRIG_RADIO_BUSY | SPRIG_RADIO_AWAKE };
  REQUIRE(sprig_mac_step(mac, &radio, router) == SPRIG_MAC_LISTEN);
  MEASURE(anycast, result = sprig_mac_step(mac, &frame, router));
  REQUIRE(result == SPRIG_MAC_LISTEN);
  REQUIRE(sprig_mac_step(mac, &radio, router) == SPRIG_MAC_TRANSMIT);
}

void
bench_scheme(void)
{
  await_beacon(network_boot(ROOT, ROOT_ID, IS_ROOT, config), 0, 0);
  measure("unicast-100", "anycast-100", 100);
  measure("unicast-400", "anycast-400", 400);
}
