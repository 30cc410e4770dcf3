/* A border router's choice between the mesh and the world outside. */
#include "check.h"
#include "sprig.h"

enum { HOST = 1, MOTE = 2, OTHER = 3, OUTSIDE = 0, CHILD = 9 };

static const uint8_t prefix[8] = { 0xfd };

/* Shows the edge a packet between two addresses such as fd00::1. */
static sprig_result_t
way(sprig_edge_t *edge, uint8_t from, uint8_t to, uint8_t peer, uint16_t flags)
{
  uint8_t data[40] = { 0x60, [8] = 0xfd, [23] = from, [24] = 0xfd, [39] = to };
  sprig_packet_t packet = { data, sizeof(data), 0, { [7] = peer } };

  return sprig_edge_route(edge, &packet, prefix, flags);
}

TEST(the_edge_tells_hosts_from_motes_with_like_addresses)
{
  sprig_edge_t edge = { { 0 } };

  CHECK_EQUAL(way(&edge, MOTE, HOST, CHILD, 0), SPRIG_WAY_OUT);
  CHECK_EQUAL(way(&edge, MOTE, HOST, OUTSIDE, 0), SPRIG_WAY_NOWHERE);
  CHECK_EQUAL(way(&edge, MOTE, HOST, CHILD, SPRIG_EDGE_ADMITTED),
              SPRIG_WAY_BOTH);
  CHECK_EQUAL(way(&edge, HOST, MOTE, OUTSIDE, 0), SPRIG_WAY_MESH);
  CHECK_EQUAL(way(&edge, MOTE, HOST, CHILD, SPRIG_EDGE_ADMITTED),
              SPRIG_WAY_OUT);
  CHECK_EQUAL(way(&edge, OTHER, HOST, OUTSIDE, SPRIG_EDGE_OWN), SPRIG_WAY_OUT);
  CHECK_EQUAL(
      way(&edge, OTHER, MOTE, OUTSIDE, SPRIG_EDGE_OWN | SPRIG_EDGE_ADMITTED),
      SPRIG_WAY_MESH);
}

TEST(the_edge_leaves_a_search_and_the_routers_own_address_to_the_node)
{
  uint8_t data[40] = { 0x60, [8] = 0xfd, [23] = MOTE, [24] = 0xfd, [32] = 2 };
  sprig_packet_t packet = { data, sizeof(data), 0, { CHILD } };
  sprig_edge_t edge = { { 0 } };

  CHECK_EQUAL(sprig_edge_route(&edge, &packet, prefix, 0), SPRIG_WAY_OUT);
  CHECK_EQUAL(sprig_edge_route(&edge, &packet, prefix, SPRIG_EDGE_SEARCHES),
              SPRIG_WAY_BOTH_AND_ASK);
  packet.flags = SPRIG_PACKET_JOINED;
  CHECK_EQUAL(sprig_edge_route(&edge, &packet, prefix, 0), SPRIG_WAY_MESH);
}

TEST(the_edge_refuses_null)
{
  uint8_t data[40] = { 0x60 };
  sprig_packet_t packet = { .data = data, .length = sizeof(data) };
  sprig_edge_t edge = { { 0 } };

  CHECK_EQUAL(sprig_edge_route(NULL, &packet, prefix, 0), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_edge_route(&edge, NULL, prefix, 0), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_edge_route(&edge, &packet, NULL, 0), SPRIG_ERROR_ARGUMENT);
  packet.data = NULL;
  CHECK_EQUAL(sprig_edge_route(&edge, &packet, prefix, 0),
              SPRIG_ERROR_ARGUMENT);
}
