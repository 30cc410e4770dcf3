/* ORPL's and its MAC's calls: what they refuse, and one frame's way. */
#include "fixture.h"

#include <string.h>

#define FRAMES 2
#define MAC_BYTES (SPRIG_MAC_FIXED_BYTES + FRAMES * SPRIG_MAC_FRAME_BYTES)
#define LONGEST_MAC_BYTES (SPRIG_MAC_FIXED_BYTES + 64 * SPRIG_MAC_FRAME_BYTES)
#define STATE_BYTES(neighbours)                      \
  (SPRIG_NODE_STATE_BYTES + SPRIG_ORPL_FIXED_BYTES + \
   (neighbours)*SPRIG_ORPL_LINK_BYTES)

typedef struct {
  _Alignas(void *) uint8_t bytes[MAC_BYTES];
} mac_memory_t;

static _Thread_local _Alignas(void *) uint8_t memory[LONGEST_MAC_BYTES + 64];

static sprig_mac_t *
start_mac(mac_memory_t *place, uint8_t id)
{
  const sprig_mac_config_t config = { .iid = { 2, [7] = id },
                                      .frames = FRAMES };

  CHECK_EQUAL(sprig_mac_init((sprig_mac_t *)place, &config), SPRIG_OK);
  return (sprig_mac_t *)place;
}

/* A refusal must leave the memory as it was. */
static void
check_mac(sprig_mac_config_t config, sprig_result_t expected)
{
  const size_t used =
      expected == SPRIG_OK
          ? SPRIG_MAC_FIXED_BYTES + config.frames * SPRIG_MAC_FRAME_BYTES
          : 0;

  memset(memory, UNTOUCHED, sizeof(memory));
  CHECK_EQUAL(sprig_mac_init((sprig_mac_t *)memory, &config), expected);
  check_untouched(&memory[used], sizeof(memory) - used);
}

static sprig_node_t *
check_orpl(sprig_orpl_config_t settings, uint16_t state_bytes,
           sprig_result_t expected)
{
  sprig_config_t config = config_of(1);

  config.schemes = SPRIG_SCHEME_ORPL;
  config.state_bytes = state_bytes;
  config.orpl = settings;
  memset(memory, UNTOUCHED, sizeof(memory));
  CHECK_EQUAL(sprig_node_init((sprig_node_t *)memory, &config), expected);

  size_t used = expected == SPRIG_OK ? state_bytes + config.queue_bytes : 0;
  check_untouched(&memory[used], sizeof(memory) - used);
  return (sprig_node_t *)memory;
}

/* Steps on a quiet channel until the MAC transmits. */
static sprig_radio_t
await_transmission(sprig_mac_t *mac)
{
  static const uint8_t nothing;
  sprig_radio_t radio = { .data = &nothing };

  for(int steps = 0; sprig_mac_step(mac, &radio, NULL) != SPRIG_MAC_TRANSMIT;
      steps++) {
    CHECK(steps < 20);
    radio = (sprig_radio_t){ .data = &nothing };
  }
  return radio;
}

TEST(mac_settings_have_bounds)
{
  /* Each pair is the last good value and the first bad one. */
  static const sprig_mac_config_t edges[][2] = {
    { { .frames = 1 }, { .frames = 0 } },
    { { .frames = 64 }, { .frames = 65 } },
    { { .frames = 1, .period = 1024 }, { .frames = 1, .period = 1023 } },
    { { .frames = 1, .period = 32768 }, { .frames = 1, .period = 32769 } },
    { { .frames = 1, .gap = 33 }, { .frames = 1, .gap = 32 } },
    { { .frames = 1, .gap = 255 }, { .frames = 1, .gap = 256 } },
  };

  for(size_t i = 0; i < COUNT(edges); i++) {
    check_mac(edges[i][0], SPRIG_OK);
    check_mac(edges[i][1], SPRIG_ERROR_ARGUMENT);
  }
}

TEST(orpl_settings_have_bounds)
{
  static const sprig_orpl_config_t edges[][2] = {
    { { .neighbours = 255 }, { .neighbours = 256 } },
    { { .epoch_seconds = 600 }, { .epoch_seconds = 599 } },
    { { .epoch_seconds = 30000 }, { .epoch_seconds = 30001 } },
  };
  const sprig_orpl_config_t one = { .neighbours = 1 };

  for(size_t i = 0; i < COUNT(edges); i++) {
    check_orpl(edges[i][0], STATE_BYTES(256), SPRIG_OK);
    check_orpl(edges[i][1], STATE_BYTES(256), SPRIG_ERROR_ARGUMENT);
  }
  check_orpl(one, STATE_BYTES(1), SPRIG_OK);
  check_orpl(one, STATE_BYTES(1) - 1, SPRIG_ERROR_TOO_SMALL);
}

TEST(mac_calls_refuse_null_and_misaligned_pointers)
{
  const sprig_mac_config_t config = { .frames = 1 };
  mac_memory_t place;
  sprig_mac_t *mac = start_mac(&place, 1);
  sprig_mac_t *const bad[] = { NULL, (sprig_mac_t *)(memory + 1) };
  uint8_t data[SPRIG_MAC_MAX_PAYLOAD] = { 0 };
  sprig_frame_t frame = { .data = data, .length = sizeof(data) };
  sprig_radio_t radio = { .data = data };

  for(size_t i = 0; i < COUNT(bad); i++) {
    CHECK_EQUAL(sprig_mac_init(bad[i], &config), SPRIG_ERROR_ARGUMENT);
    CHECK_EQUAL(sprig_mac_step(bad[i], &radio, NULL), SPRIG_ERROR_ARGUMENT);
    CHECK_EQUAL(sprig_mac_send(bad[i], &frame, NULL), SPRIG_ERROR_ARGUMENT);
    CHECK_EQUAL(sprig_mac_poll(bad[i], &frame), SPRIG_ERROR_ARGUMENT);
  }
  CHECK_EQUAL(sprig_mac_init(mac, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_mac_step(mac, NULL, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_mac_send(mac, NULL, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_mac_poll(mac, NULL), SPRIG_ERROR_ARGUMENT);

  radio.data = frame.data = NULL;
  CHECK_EQUAL(sprig_mac_step(mac, &radio, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_mac_poll(mac, &frame), SPRIG_ERROR_ARGUMENT);
}

TEST(mac_and_orpl_calls_refuse_memory_that_is_not_set_up)
{
  sprig_mac_t *mac = memset(memory, 0, sizeof(memory));
  sprig_node_t *node = (sprig_node_t *)memory;
  uint8_t data[SPRIG_MAC_MAX_PAYLOAD] = { 0 };
  sprig_frame_t frame = { .data = data, .length = sizeof(data) };
  sprig_radio_t radio = { .data = data };

  CHECK_EQUAL(sprig_mac_step(mac, &radio, NULL), SPRIG_ERROR_NOT_READY);
  CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), SPRIG_ERROR_NOT_READY);
  CHECK_EQUAL(sprig_mac_poll(mac, &frame), SPRIG_ERROR_NOT_READY);
  CHECK_EQUAL(sprig_orpl_rank(node), SPRIG_ERROR_NOT_READY);
  CHECK_EQUAL(sprig_orpl_handle_ack(node, data), SPRIG_ERROR_NOT_READY);
}

TEST(orpl_calls_need_an_orpl_node)
{
  const sprig_config_t other = config_of(1);
  sprig_status_t root = { .prefix = { 0xfd }, .flags = SPRIG_STATUS_ROOT };
  const uint8_t neighbour[8] = { 2, [7] = 2 };
  sprig_node_t *node =
      check_orpl((sprig_orpl_config_t){ 0 }, STATE_BYTES(40), SPRIG_OK);

  CHECK_EQUAL(sprig_orpl_rank(NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_orpl_handle_ack(NULL, neighbour), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_orpl_handle_ack(node, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_orpl_handle_ack(node, neighbour), SPRIG_OK);
  CHECK_EQUAL(sprig_orpl_rank(node), SPRIG_ORPL_DETACHED);
  for(; root.now_ms <= 2000; root.now_ms += 1000) {
    CHECK_EQUAL(sprig_node_handle_status(node, &root), SPRIG_OK);
  }
  CHECK_EQUAL(sprig_orpl_rank(node), 0);

  CHECK_EQUAL(sprig_node_init(node, &other), SPRIG_OK);
  CHECK_EQUAL(sprig_orpl_rank(node), SPRIG_ERROR_UNSUPPORTED);
  CHECK_EQUAL(sprig_orpl_handle_ack(node, neighbour), SPRIG_ERROR_UNSUPPORTED);
}

TEST(mac_refuses_frames_that_it_cannot_send)
{
  mac_memory_t place;
  sprig_mac_t *mac = start_mac(&place, 1);
  uint8_t data[SPRIG_MAC_MAX_PAYLOAD + 1] = { 0 };
  sprig_frame_t frame = { .data = data, .peer = { 2, [7] = 2 } };
  sprig_frame_t anycast = { .data = data, .length = 1 };

  CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), SPRIG_ERROR_ARGUMENT);
  frame.length = sizeof(data);
  CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), SPRIG_ERROR_ARGUMENT);

  /* An anycast needs a node's route. */
  memset(anycast.peer, 0xff, sizeof(anycast.peer));
  anycast.peer[7] = 0xfe;
  CHECK_EQUAL(sprig_mac_send(mac, &anycast, NULL), SPRIG_ERROR_ARGUMENT);

  frame.length = SPRIG_MAC_MAX_PAYLOAD;
  for(int slot = 0; slot < FRAMES; slot++) {
    CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), slot);
  }
  CHECK_EQUAL(sprig_mac_send(mac, &frame, NULL), SPRIG_ERROR_QUEUE_FULL);
}

TEST(a_unicast_crosses_between_two_macs)
{
  mac_memory_t places[2];
  sprig_mac_t *sender = start_mac(&places[0], 1);
  sprig_mac_t *receiver = start_mac(&places[1], 2);
  uint8_t sent[SPRIG_MAC_MAX_PAYLOAD], got[SPRIG_MAC_MAX_PAYLOAD];
  sprig_frame_t frame = { sent, sizeof(sent), .peer = { 2, [7] = 2 } };
  sprig_radio_t radio = { .data = got,
                          .flags = SPRIG_RADIO_BUSY | SPRIG_RADIO_AWAKE };

  for(size_t i = 0; i < sizeof(sent); i++) {
    sent[i] = i + 1;
  }
  CHECK_EQUAL(sprig_mac_send(sender, &frame, NULL), 0);
  CHECK_EQUAL(sprig_mac_step(receiver, &radio, NULL), SPRIG_MAC_LISTEN);
  radio = await_transmission(sender);
  CHECK_EQUAL(sprig_mac_step(receiver, &radio, NULL), SPRIG_MAC_LISTEN);
  CHECK_EQUAL(radio.flags, SPRIG_RADIO_EVENT);

  /* A buffer that is too small loses nothing. */
  frame = (sprig_frame_t){ .data = got, .length = sizeof(got) - 1 };
  CHECK_EQUAL(sprig_mac_poll(receiver, &frame), SPRIG_ERROR_TOO_SMALL);
  frame.length = sizeof(got);
  CHECK_EQUAL(sprig_mac_poll(receiver, &frame), SPRIG_MAC_RECEIVED_UNICAST);
  CHECK(frame.length == sizeof(sent) && frame.peer[7] == 1);
  CHECK_BYTES(got, sent, sizeof(sent));
  CHECK_EQUAL(sprig_mac_poll(receiver, &frame), 0);

  radio = (sprig_radio_t){ .data = got };
  CHECK_EQUAL(sprig_mac_step(sender, &radio, NULL), SPRIG_MAC_LISTEN);
  radio = await_transmission(receiver);
  CHECK(sprig_mac_step(sender, &radio, NULL) >= 0);
  CHECK_EQUAL(sprig_mac_poll(sender, &frame), SPRIG_MAC_SENT);
  CHECK(frame.slot == 0 && frame.rounds == 1 && frame.peer[7] == 2);
}
