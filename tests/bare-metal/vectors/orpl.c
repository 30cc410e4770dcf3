/*
 * Runs ORPL over its MAC, on a line of three nodes, and prints each event and a
 * digest of every radio action, for comparison between targets. The
 * requirements make sure that the text is of a working network.
 */
#include "network.h"

#define NODES 3
#define FRAMES 2
/* Every packet goes as two fragments, which have 6LoWPAN's first byte. */
#define PIECE 60
#define FIRST_FRAGMENT 0xc0
#define LATER_FRAGMENT 0xe0
#define POLL_MS 125
#define POLL_TICKS (SPRIG_MAC_SECOND / 8)

static struct station {
  void *memory[(SPRIG_MAC_FIXED_BYTES + FRAMES * SPRIG_MAC_FRAME_BYTES) /
               sizeof(void *)];
  sprig_result_t action;
  /* When the action ends, and when the radio last began to listen. */
  uint32_t until, since;
  sprig_radio_t radio;
  uint8_t heard[SPRIG_MAC_FRAME_BYTES];
  uint16_t heard_length;
  uint8_t packet[NETWORK_PACKET_BYTES];
  uint16_t unfinished;
} stations[NODES];

/* Starts just short of wrapping the MAC's clock. */
static uint32_t now = 65000;
static uint16_t digest;

static sprig_mac_t *
mac(unsigned i)
{
  return (sprig_mac_t *)stations[i].memory;
}

static bool
in_range(unsigned i, unsigned j)
{
  return i + 1 == j || j + 1 == i;
}

static void
boot(unsigned i)
{
  const sprig_config_t config = {
    .schemes = SPRIG_SCHEME_ORPL,
    .state_bytes = SPRIG_NODE_STATE_BYTES + SPRIG_ORPL_FIXED_BYTES +
                   4 * SPRIG_ORPL_LINK_BYTES,
    .orpl = { .neighbours = 4 },
  };
  sprig_mac_config_t settings = {
    .frames = FRAMES, .seed = i, .now = now, .pan = 0xabcd, .period = 8192
  };

  network_boot(i, i + 1, i ? i : IS_ROOT, config);
  network_iid(settings.iid, i + 1);
  REQUIRE(sprig_mac_init(mac(i), &settings) == SPRIG_OK);
  stations[i].until = now;
}

static void
receive(unsigned i, const sprig_frame_t *frame)
{
  const bool last = frame->data[0] == LATER_FRAGMENT;
  sprig_packet_t packet = { .data = stations[i].packet,
                            .length = PIECE + frame->length - 1 };

  __builtin_memcpy(packet.data + last * PIECE, frame->data + 1,
                   frame->length - 1);
  if(last) {
    uint8_t address[16];

    __builtin_memcpy(packet.peer, frame->peer, sizeof(packet.peer));
    network_address(address, i + 1);
    if(__builtin_memcmp(packet.data + 24, address, sizeof(address)) == 0) {
      packet.flags = SPRIG_PACKET_JOINED;
    }
    const sprig_result_t verdict =
        sprig_node_handle_input(slots[i].node, &packet);
    print_value("verdict", verdict);
    slots[i].delivered += verdict == SPRIG_DELIVER;
  }
}

static void
handle_events(unsigned i)
{
  uint8_t data[SPRIG_MAC_MAX_PAYLOAD];

  for(;;) {
    sprig_frame_t frame = { .data = data, .length = sizeof(data) };
    const sprig_result_t event = sprig_mac_poll(mac(i), &frame);

    REQUIRE(event >= 0);
    if(event == 0) {
      return;
    }
    print_value("node", i + 1);
    print_value("event", event);
    print_value("digest", digest);
    print_bytes("peer", frame.peer, sizeof(frame.peer));
    if(event == SPRIG_MAC_ACKED) {
      REQUIRE(sprig_orpl_handle_ack(slots[i].node, frame.peer) == SPRIG_OK);
    } else if(event < SPRIG_MAC_ACKED) {
      print_bytes("data", data, frame.length);
      receive(i, &frame);
    } else if(--stations[i].unfinished == 0) {
      REQUIRE(sprig_node_handle_sent(slots[i].node, event == SPRIG_MAC_SENT) ==
              SPRIG_OK);
    }
  }
}

static void
step(unsigned i)
{
  struct station *station = &stations[i];
  sprig_radio_t *radio = &station->radio;
  const bool listening = station->action == SPRIG_MAC_LISTEN;
  uint16_t flags = 0;

  for(unsigned j = 0; j < NODES; j++) {
    struct station *other = &stations[j];

    if(!in_range(i, j)) {
      continue;
    }
    if(listening && other->action == SPRIG_MAC_TRANSMIT) {
      flags = SPRIG_RADIO_BUSY;
    }
    if(station->action == SPRIG_MAC_TRANSMIT &&
       other->action == SPRIG_MAC_LISTEN && other->since <= station->since) {
      __builtin_memcpy(other->heard, radio->data, radio->length);
      other->heard_length = radio->length;
    }
  }
  *radio = (sprig_radio_t){ station->heard, station->heard_length, flags, now };
  station->heard_length = 0;
  station->action = sprig_mac_step(mac(i), radio, slots[i].node);
  REQUIRE(station->action >= 0);
  digest = (digest << 1 | digest >> 15) + radio->ticks + station->action;
  if(!listening || station->action != SPRIG_MAC_LISTEN) {
    station->since = now;
  }
  /* A byte takes about a tick, and the radio adds eight. */
  station->until =
      now + (station->action == SPRIG_MAC_TRANSMIT ? radio->length + 8
                                                   : radio->ticks);
  if(radio->flags & SPRIG_RADIO_EVENT) {
    handle_events(i);
  }
}

static void
poll_node(unsigned i)
{
  uint8_t data[NETWORK_PACKET_BYTES], piece[1 + PIECE];
  sprig_packet_t packet = { .data = data, .length = sizeof(data) };
  sprig_frame_t frame = { .data = piece };

  if(sprig_node_poll(slots[i].node, &packet) != 1) {
    return;
  }
  REQUIRE(packet.length > PIECE && packet.length <= 2 * PIECE);
  __builtin_memcpy(frame.peer, packet.peer, sizeof(frame.peer));
  for(unsigned at = 0; at < packet.length; at += PIECE) {
    piece[0] = at ? LATER_FRAGMENT : FIRST_FRAGMENT;
    frame.length = 1 + (at ? packet.length - at : PIECE);
    __builtin_memcpy(piece + 1, data + at, frame.length - 1);
    REQUIRE(sprig_mac_send(mac(i), &frame, slots[i].node) >= 0);
    stations[i].unfinished++;
  }
  if(stations[i].action == SPRIG_MAC_REST) {
    stations[i].until = now;
  }
}

static void
pass(uint16_t seconds)
{
  for(unsigned polls = seconds * (1000 / POLL_MS); polls; polls--) {
    const uint32_t end = now + POLL_TICKS;

    network_skip(POLL_MS);
    for(unsigned i = 0; i < NODES; i++) {
      poll_node(i);
    }
    for(;;) {
      unsigned first = 0;

      for(unsigned i = 1; i < NODES; i++) {
        first = stations[i].until < stations[first].until ? i : first;
      }
      if(stations[first].until >= end) {
        break;
      }
      now = stations[first].until;
      step(first);
    }
    now = end;
  }
}

/* Returns the receivers: node 1 is bit 0. */
static unsigned
send(uint16_t source, uint16_t destination)
{
  uint8_t address[16];
  unsigned receivers = 0;

  network_address(address, destination);
  const sprig_packet_t packet = network_udp(source, address);
  REQUIRE(sprig_node_handle_output(slots[source - 1].node, &packet) ==
          SPRIG_TAKEN);
  pass(8);
  for(unsigned i = 0; i < NODES; i++) {
    REQUIRE(slots[i].delivered <= 1);
    receivers |= slots[i].delivered << i;
    slots[i].delivered = 0;
  }
  return receivers;
}

void
run(void)
{
  uint8_t address[16], neighbour[8] = { 0 };

  for(unsigned i = 0; i < NODES; i++) {
    boot(i);
  }
  REQUIRE(sprig_orpl_rank(slots[2].node) == SPRIG_ORPL_DETACHED);
  pass(200);
  REQUIRE(sprig_orpl_rank(slots[0].node) == 0);
  for(unsigned i = 1; i < NODES; i++) {
    const sprig_result_t rank = sprig_orpl_rank(slots[i].node);

    print_value("rank", rank);
    REQUIRE(rank > sprig_orpl_rank(slots[i - 1].node));
    REQUIRE(sprig_node_is_reachable(slots[i].node) == 1);
  }
  network_address(address, 3);
  REQUIRE(sprig_node_next_hop(slots[0].node, address, neighbour) == 1);
  REQUIRE(send(3, 1) == 1 << 0);
  REQUIRE(send(1, 3) == 1 << 2);

  print("a flood for a node that is not there\n");
  REQUIRE(send(2, 99) == 0);
}
