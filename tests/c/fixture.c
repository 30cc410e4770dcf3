#include "fixture.h"

void
iid_of(uint8_t iid[8], uint8_t id)
{
  memset(iid, 0, 8);
  iid[0] = 2;
  iid[7] = id;
}

void
address_of(uint8_t address[16], uint8_t id)
{
  memset(address, 0, 16);
  address[0] = 0xfd;
  iid_of(&address[8], id);
}

sprig_config_t
config_of(uint8_t id)
{
  sprig_config_t config = {
    .schemes = SPRIG_SCHEME_SMRFET,
    .state_bytes = 512,
    .queue_bytes = 512,
    .seed = id,
  };

  iid_of(config.iid, id);
  return config;
}

void
mote_start(mote_t *mote, const sprig_config_t *config, uint8_t parent)
{
  CHECK((size_t)config->state_bytes + config->queue_bytes + 2 * GUARD_BYTES <=
        sizeof(mote->memory));
  memset(mote, 0, sizeof(*mote));
  memset(mote->memory, UNTOUCHED, sizeof(mote->memory));
  mote->node = (sprig_node_t *)&mote->memory[GUARD_BYTES];
  mote->config = *config;
  mote->status.prefix[0] = 0xfd;
  if(parent == 0) {
    mote->status.flags = SPRIG_STATUS_ROOT;
  } else {
    iid_of(mote->status.parent, parent);
  }
  CHECK_EQUAL(sprig_node_init(mote->node, config), SPRIG_OK);
  mote_advance(mote, 0);
}

void
mote_start_root(mote_t *mote)
{
  sprig_config_t config = config_of(1);

  mote_start(mote, &config, 0);
}

void
mote_advance(mote_t *mote, uint16_t ms)
{
  mote->status.now_ms += ms;
  CHECK_EQUAL(sprig_node_handle_status(mote->node, &mote->status), SPRIG_OK);
}

void
check_untouched(const uint8_t *bytes, size_t length)
{
  for(size_t i = 0; i < length; i++) {
    CHECK_EQUAL(bytes[i], UNTOUCHED);
  }
}

void
mote_check_guards(const mote_t *mote)
{
  size_t end =
      GUARD_BYTES + mote->config.state_bytes + mote->config.queue_bytes;

  check_untouched(mote->memory, GUARD_BYTES);
  check_untouched(&mote->memory[end], sizeof(mote->memory) - end);
}

uint16_t
mote_counter(const mote_t *mote, uint16_t counter)
{
  uint16_t count = 0;

  CHECK_EQUAL(sprig_node_counter(mote->node, counter, &count), SPRIG_OK);
  return count;
}

sprig_result_t
mote_poll(const mote_t *mote, frame_t *frame)
{
  frame->packet =
      (sprig_packet_t){ .data = frame->bytes, .length = sizeof(frame->bytes) };
  return sprig_node_poll(mote->node, &frame->packet);
}

void
frame_data(frame_t *frame, uint8_t source, const uint8_t destination[16],
           uint16_t length)
{
  CHECK(length >= 40 && length <= MAX_PACKET);
  memset(frame, 0, sizeof(*frame));

  uint8_t *bytes = frame->bytes;
  frame->packet.data = bytes;
  frame->packet.length = length;
  bytes[0] = 0x60;
  bytes[4] = (uint8_t)((length - 40) >> 8);
  bytes[5] = (uint8_t)(length - 40);
  bytes[6] = 17;
  bytes[7] = 64;
  bytes[8] = 0xfd;
  iid_of(&bytes[16], source);
  memcpy(&bytes[24], destination, 16);
  for(uint16_t i = 40; i < length; i++) {
    bytes[i] = (uint8_t)i;
  }
}

void
frame_icmp(frame_t *frame, uint8_t from, uint8_t type, uint8_t code,
           const uint8_t *body, uint16_t length)
{
  uint8_t destination[16] = { 0xfe, 0x80 };
  uint32_t sum = 58 + 4 + length;

  iid_of(&destination[8], 1);
  frame_data(frame, from, destination, 44 + length);
  iid_of(frame->packet.peer, from);

  uint8_t *bytes = frame->bytes;
  memcpy(&bytes[6], (const uint8_t[]){ 58, 255, 0xfe, 0x80 }, 4);
  memcpy(&bytes[40], (const uint8_t[]){ type, code, 0, 0 }, 4);
  memcpy(&bytes[44], body, length);
  for(uint16_t i = 8; i < frame->packet.length; i++) {
    sum += i % 2 == 0 ? bytes[i] << 8 : bytes[i];
  }
  while(sum > 0xffff) {
    sum = (sum & 0xffff) + (sum >> 16);
  }
  bytes[42] = (uint8_t)(~sum >> 8);
  bytes[43] = (uint8_t)~sum;
}

void
frame_summary(frame_t *frame, uint8_t from, uint8_t key, uint8_t value)
{
  uint8_t length = value / 8 + 1;
  /* Version 1, 900 seconds, and one bitmap. */
  uint8_t body[6 + 32] = { 1, 0x82, 0x03, 0x84, key, 0x40 | length };

  body[6 + value / 8] = 1 << value % 8;
  frame_icmp(frame, from, 200, 1, body, 6 + length);
}
