#include "network.h"

#define QUEUE_BYTES 320
#define UDP_PACKET_BYTES (40 + 8 + 16)

struct slot slots[NETWORK_SLOTS];
bool network_tracing;
uint16_t network_losses;

static void *memory[NETWORK_SLOTS]
                   [(NETWORK_MAX_STATE_BYTES + QUEUE_BYTES) / sizeof(void *)];
/* Starts just short of wrapping. */
static uint16_t now_ms = 65000;

void
network_iid(uint8_t iid[8], uint16_t id)
{
  const uint8_t bytes[] = { 0x02, 0x12, 0x4b,    0x00,
                            0x06, 0x15, id >> 8, id & 0xff };

  __builtin_memcpy(iid, bytes, sizeof(bytes));
}

static void
give_status(const struct slot *slot)
{
  sprig_status_t status = { .prefix = { 0xfd }, .now_ms = now_ms };

  if(slot->parent == IS_ROOT) {
    status.flags = SPRIG_STATUS_ROOT;
  } else if(slot->parent != NO_PARENT) {
    network_iid(status.parent, slot->parent);
  }
  REQUIRE(sprig_node_handle_status(slot->node, &status) == SPRIG_OK);
}

sprig_node_t *
network_boot(unsigned slot, uint16_t id, uint16_t parent, sprig_config_t config)
{
  REQUIRE(slot < NETWORK_SLOTS &&
          config.state_bytes <= NETWORK_MAX_STATE_BYTES);
  network_iid(config.iid, id);
  config.seed = id ^ now_ms;
  config.queue_bytes = QUEUE_BYTES;
  slots[slot] = (struct slot){ (sprig_node_t *)memory[slot], id, parent, 0 };
  REQUIRE(sprig_node_init(slots[slot].node, &config) == SPRIG_OK);
  give_status(&slots[slot]);
  return slots[slot].node;
}

/* Returns whether the frame counts as sent. */
static bool
transmit(const struct slot *sender, const sprig_packet_t *frame)
{
  const bool broadcast = frame->flags & SPRIG_PACKET_BROADCAST;
  bool sent = broadcast;

  if(network_tracing) {
    print_value("time", now_ms);
    print_value("from", sender->id);
    print_bytes("to", frame->peer, sizeof(frame->peer));
    print_bytes("data", frame->data, frame->length);
  }
  if(network_losses) {
    network_losses--;
    return sent;
  }
  for(struct slot *slot = slots; slot != slots + NETWORK_SLOTS; slot++) {
    uint8_t data[NETWORK_PACKET_BYTES];
    sprig_packet_t copy = { .data = data,
                            .length = frame->length,
                            .flags = frame->flags };

    network_iid(copy.peer, slot->id);
    if(!slot->node || slot == sender ||
       !(broadcast ||
         __builtin_memcmp(copy.peer, frame->peer, sizeof(copy.peer)) == 0)) {
      continue;
    }
    __builtin_memcpy(data, frame->data, frame->length);
    if(data[24] == 0xfd && __builtin_memcmp(data + 32, copy.peer, 8) == 0) {
      copy.flags |= SPRIG_PACKET_JOINED;
    }
    network_iid(copy.peer, sender->id);
    const sprig_result_t verdict = sprig_node_handle_input(slot->node, &copy);
    if(network_tracing) {
      print_value("verdict", verdict);
    }
    slot->delivered += verdict == SPRIG_DELIVER;
    sent = true;
  }
  return sent;
}

/* Returns whether the node had a packet to send. */
static bool
poll_one(const struct slot *slot)
{
  uint8_t data[NETWORK_PACKET_BYTES];
  sprig_packet_t frame = { .data = data, .length = sizeof(data) };
  const sprig_result_t polled = sprig_node_poll(slot->node, &frame);

  REQUIRE(polled >= 0);
  if(polled) {
    REQUIRE(sprig_node_handle_sent(slot->node, transmit(slot, &frame)) ==
            SPRIG_OK);
  }
  return polled;
}

/* Lets the nodes talk until all are quiet, and returns the time to the first
 * deadline. */
static uint16_t
settle(void)
{
  uint16_t first_ms = UINT16_MAX;

  for(bool busy = true; busy;) {
    busy = false;
    first_ms = UINT16_MAX;
    for(const struct slot *slot = slots; slot != slots + NETWORK_SLOTS;
        slot++) {
      if(slot->node) {
        busy |= poll_one(slot);
        const sprig_result_t deadline_ms = sprig_node_deadline(slot->node);
        REQUIRE(deadline_ms > 0);
        first_ms =
            (uint16_t)deadline_ms < first_ms ? (uint16_t)deadline_ms : first_ms;
      }
    }
  }
  return first_ms;
}

void
network_skip(uint16_t ms)
{
  now_ms += ms;
  for(const struct slot *slot = slots; slot != slots + NETWORK_SLOTS; slot++) {
    if(slot->node) {
      give_status(slot);
    }
  }
}

void
network_run(uint16_t seconds)
{
  network_skip(0);
  for(uint32_t left_ms = (uint32_t)seconds * 1000; left_ms;) {
    const uint16_t first_ms = settle();
    const uint16_t step_ms = first_ms < left_ms ? first_ms : left_ms;

    network_skip(step_ms);
    left_ms -= step_ms;
  }
  settle();
}

sprig_packet_t
network_udp(uint16_t source, const uint8_t destination[16])
{
  /* Version, payload length, next header, hop limit, source prefix; ports and
   * length; payload. */
  static const uint8_t blank[UDP_PACKET_BYTES] = {
    0x60,        0,    0,    0,    0, 24, 17,         64,  0xfd,
    [40] = 0x0b, 0xb9, 0x0b, 0xb9, 0, 24, [48] = 'h', 'i',
  };
  static uint8_t data[UDP_PACKET_BYTES];

  __builtin_memcpy(data, blank, sizeof(data));
  network_iid(data + 16, source);
  __builtin_memcpy(data + 24, destination, 16);
  return (sprig_packet_t){ .data = data, .length = sizeof(data) };
}

unsigned
network_send(uint16_t source, const uint8_t destination[16])
{
  const sprig_packet_t packet = network_udp(source, destination);
  unsigned receivers = 0;

  REQUIRE(sprig_node_handle_output(slots[source - 1].node, &packet) ==
          SPRIG_TAKEN);
  network_run(10);
  for(unsigned i = 0; i < NETWORK_SLOTS; i++) {
    REQUIRE(slots[i].delivered <= 1);
    receivers |= slots[i].delivered << i;
    slots[i].delivered = 0;
  }
  return receivers;
}

void
network_address(uint8_t address[16], uint16_t id)
{
  __builtin_memset(address, 0, 8);
  address[0] = 0xfd;
  network_iid(address + 8, id);
}

void
network_seal_icmp(uint8_t *packet, uint16_t length)
{
  uint32_t sum = length - 40 + 58;

  for(unsigned i = 8; i < length; i += 2) {
    sum += (uint16_t)packet[i] << 8 | packet[i + 1];
    sum = (sum & 0xffff) + (sum >> 16);
  }
  packet[42] = ~sum >> 8;
  packet[43] = ~sum;
}
