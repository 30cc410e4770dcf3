/* Each named error, and that a call which fails has changed nothing. */
#include "fixture.h"

static const uint8_t warm[16] = { 0xff, 0x1d, 0x7b, 22, 27 };

/* Evaluates `call`, which must fail and leave the node as it was. */
#define CHECK_REFUSED(mote, call, error)                \
  do {                                                  \
    uint8_t before[sizeof((mote).memory)];              \
    memcpy(before, (mote).memory, sizeof(before));      \
    CHECK_EQUAL(call, error);                           \
    CHECK_BYTES((mote).memory, before, sizeof(before)); \
  } while(0)

/* The result for ranges that must not give an address. */
static sprig_result_t
bad_ranges(const mote_t *mote, const sprig_range_t *ranges, uint16_t count)
{
  uint8_t address[16];
  sprig_result_t result;

  memset(address, UNTOUCHED, sizeof(address));
  result = sprig_node_build_address(mote->node, address, ranges, count);
  check_untouched(address, sizeof(address));
  return result;
}

static sprig_result_t
bad_tuple(const sprig_feature_t *features, uint16_t count)
{
  uint8_t address[16];
  sprig_result_t result;

  memset(address, UNTOUCHED, sizeof(address));
  result = sprig_tuple_address(address, features, count);
  check_untouched(address, sizeof(address));
  return result;
}

TEST(error_numbers_are_pinned)
{
  static const int errors[] = {
    SPRIG_OK,
    SPRIG_ERROR_ARGUMENT,
    SPRIG_ERROR_NOT_READY,
    SPRIG_ERROR_TOO_SMALL,
    SPRIG_ERROR_UNSUPPORTED,
    SPRIG_ERROR_NAME_COLLISION,
    SPRIG_ERROR_TOO_MANY,
    SPRIG_ERROR_EMPTY_RANGE,
    SPRIG_ERROR_VALUE,
    SPRIG_ERROR_TABLE_FULL,
    SPRIG_ERROR_NOT_FOUND,
    SPRIG_ERROR_QUEUE_FULL,
    SPRIG_ERROR_MALFORMED,
    SPRIG_ERROR_VERSION,
    SPRIG_ERROR_HOP_LIMIT,
    SPRIG_ERROR_LOOP,
  };

  for(size_t i = 0; i < COUNT(errors); i++) {
    CHECK_EQUAL(-errors[i], i);
  }
}

TEST(colliding_names_are_refused)
{
  const sprig_range_t ranges[] = { { NAME, 0, 1 }, { COLLIDING_NAME, 0, 1 } };
  const sprig_feature_t pairs[] = { { NAME, 0 }, { COLLIDING_NAME, 0 } };
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(bad_ranges(&mote, ranges, 2), SPRIG_ERROR_NAME_COLLISION);
  CHECK_EQUAL(bad_tuple(pairs, 2), SPRIG_ERROR_NAME_COLLISION);

  CHECK_EQUAL(sprig_node_set_feature(mote.node, NAME, 1), SPRIG_OK);
  CHECK_EQUAL(bad_ranges(&mote, &ranges[1], 1), SPRIG_ERROR_NAME_COLLISION);
  CHECK_REFUSED(mote, sprig_node_set_feature(mote.node, COLLIDING_NAME, 2),
                SPRIG_ERROR_NAME_COLLISION);
  CHECK_REFUSED(mote, sprig_node_remove_feature(mote.node, COLLIDING_NAME),
                SPRIG_ERROR_NAME_COLLISION);

  CHECK_EQUAL(sprig_node_remove_feature(mote.node, NAME), SPRIG_OK);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, COLLIDING_NAME, 2), SPRIG_OK);
}

TEST(a_fifth_range_and_an_eighth_pair_are_too_many)
{
  const sprig_range_t ranges[] = { { "kind", 0, 1 },
                                   { "temp", 0, 1 },
                                   { "floor", 0, 1 },
                                   { "room", 0, 1 },
                                   { "door", 0, 1 } };
  const sprig_feature_t pairs[] = { { "kind", 0 },     { "temp", 0 },
                                    { "floor", 0 },    { "room", 0 },
                                    { "door", 0 },     { "light", 0 },
                                    { "humidity", 0 }, { "a", 0 } };
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(bad_ranges(&mote, ranges, 5), SPRIG_ERROR_TOO_MANY);
  CHECK_EQUAL(bad_tuple(pairs, 8), SPRIG_ERROR_TOO_MANY);
  CHECK_EQUAL(bad_ranges(&mote, ranges, 0), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(bad_tuple(pairs, 0), SPRIG_ERROR_ARGUMENT);
}

TEST(an_empty_range_is_refused)
{
  const sprig_range_t ranges[] = { { "kind", 2, 3 }, { "temp", 23, 22 } };
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(bad_ranges(&mote, ranges, 2), SPRIG_ERROR_EMPTY_RANGE);
}

TEST(values_beyond_a_byte_are_refused)
{
  static const int16_t values[] = { INT16_MIN, -1, 256, INT16_MAX };
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, NAME, 0), SPRIG_OK);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, NAME, 255), SPRIG_OK);
  for(size_t i = 0; i < COUNT(values); i++) {
    int16_t value = values[i];
    sprig_range_t range = { NAME, value < 0 ? value : 0,
                            value < 0 ? 0 : value };
    sprig_feature_t pair = { NAME, value };

    CHECK_REFUSED(mote, sprig_node_set_feature(mote.node, NAME, value),
                  SPRIG_ERROR_VALUE);
    CHECK_EQUAL(bad_ranges(&mote, &range, 1), SPRIG_ERROR_VALUE);
    CHECK_EQUAL(bad_tuple(&pair, 1), SPRIG_ERROR_VALUE);
  }
}

TEST(a_full_feature_table_takes_changes_but_no_new_name)
{
  sprig_config_t config = config_of(1);
  mote_t mote;

  config.max_features = 2;
  mote_start(&mote, &config, 0);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, "kind", 1), SPRIG_OK);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, "temp", 1), SPRIG_OK);
  CHECK_REFUSED(mote, sprig_node_set_feature(mote.node, "room", 1),
                SPRIG_ERROR_TABLE_FULL);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, "temp", 2), SPRIG_OK);
  CHECK_EQUAL(sprig_node_remove_feature(mote.node, "kind"), SPRIG_OK);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, "room", 1), SPRIG_OK);
}

TEST(an_absent_feature_is_not_found)
{
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(sprig_node_set_feature(mote.node, NAME, 1), SPRIG_OK);
  CHECK_EQUAL(sprig_node_remove_feature(mote.node, NAME), SPRIG_OK);
  CHECK_REFUSED(mote, sprig_node_remove_feature(mote.node, NAME),
                SPRIG_ERROR_NOT_FOUND);
}

TEST(a_full_child_table_falls_back_to_broadcast)
{
  sprig_config_t config = config_of(1);
  uint8_t hop[8] = { 0 }, expected[8];
  mote_t mote;
  frame_t frame;

  config.state_bytes = SPRIG_SMRFET_MIN_STATE_BYTES + 8 * SPRIG_FEATURE_BYTES;
  mote_start(&mote, &config, 0);
  for(uint8_t child = 2; child <= 4; child++) {
    frame_summary(&frame, child, 0x7b, 23);
    CHECK_EQUAL(sprig_node_handle_input(mote.node, &frame.packet),
                child < 4 ? SPRIG_TAKEN : SPRIG_ERROR_TABLE_FULL);
  }
  CHECK_EQUAL(mote_counter(&mote, SPRIG_COUNTER_OVERFLOW), 1);

  for(uint8_t child = 2; child <= 4; child++) {
    iid_of(expected, child);
    if(child == 4) {
      memset(expected, 0xff, sizeof(expected));
    }
    CHECK_EQUAL(sprig_node_next_hop(mote.node, warm, hop), 1);
    CHECK_BYTES(hop, expected, sizeof(hop));
  }
  CHECK_EQUAL(sprig_node_next_hop(mote.node, warm, hop), 0);
}

TEST(a_full_queue_refuses_a_packet_and_keeps_the_others)
{
  sprig_config_t config = config_of(2);
  int sent = 0;
  mote_t mote;
  frame_t frame;

  config.queue_bytes =
      SPRIG_QUEUE_FIXED_BYTES + 3 * (SPRIG_QUEUE_ENTRY_BYTES + 64);
  mote_start(&mote, &config, 1);
  for(uint8_t i = 0; i < 4; i++) {
    frame_data(&frame, 2, warm, 64);
    frame.bytes[63] = i;
    CHECK_EQUAL(sprig_node_handle_output(mote.node, &frame.packet),
                i < 3 ? SPRIG_TAKEN : SPRIG_ERROR_QUEUE_FULL);
  }
  CHECK_EQUAL(mote_counter(&mote, SPRIG_COUNTER_DROPPED), 1);

  while(mote_poll(&mote, &frame) == 1) {
    if(frame.bytes[6] == 17) {
      CHECK_EQUAL(frame.bytes[63], sent++);
    }
    CHECK_EQUAL(sprig_node_handle_sent(mote.node, 1), SPRIG_OK);
  }
  CHECK_EQUAL(sent, 3);
  mote_check_guards(&mote);
}

TEST(a_poll_buffer_can_be_too_small)
{
  uint8_t buffer[SPRIG_MIN_PACKET_BYTES - 1];
  sprig_packet_t packet = { .data = buffer, .length = sizeof(buffer) };
  mote_t mote;

  mote_start_root(&mote);
  memset(buffer, UNTOUCHED, sizeof(buffer));
  CHECK_REFUSED(mote, sprig_node_poll(mote.node, &packet),
                SPRIG_ERROR_TOO_SMALL);
  check_untouched(buffer, sizeof(buffer));
  CHECK_EQUAL(packet.length, sizeof(buffer));
}

/* Tries a running node's settings with one of them changed. */
#define CHECK_SETTING(mote, field, value, error)                        \
  do {                                                                  \
    sprig_config_t changed = (mote).config;                             \
    changed.field = (value);                                            \
    CHECK_REFUSED(mote, sprig_node_init((mote).node, &changed), error); \
  } while(0)

TEST(bad_settings_leave_a_running_node_alone)
{
  mote_t mote;

  mote_start_root(&mote);
  CHECK_SETTING(mote, state_bytes,
                SPRIG_SMRFET_MIN_STATE_BYTES + 8 * SPRIG_FEATURE_BYTES - 1,
                SPRIG_ERROR_TOO_SMALL);
  CHECK_SETTING(mote, queue_bytes, SPRIG_QUEUE_FIXED_BYTES - 1,
                SPRIG_ERROR_TOO_SMALL);
  CHECK_SETTING(mote, max_features, 255, SPRIG_ERROR_TOO_SMALL);
  CHECK_SETTING(mote, schemes, 0, SPRIG_ERROR_UNSUPPORTED);
  CHECK_SETTING(mote, schemes, SPRIG_SCHEME_SMRFET | 0x8000,
                SPRIG_ERROR_UNSUPPORTED);
  CHECK_SETTING(mote, options, 0x8000, SPRIG_ERROR_ARGUMENT);
  CHECK_SETTING(mote, max_features, 256, SPRIG_ERROR_ARGUMENT);
  CHECK_SETTING(mote, refresh_seconds, 9, SPRIG_ERROR_ARGUMENT);
  CHECK_SETTING(mote, refresh_seconds, 1001, SPRIG_ERROR_ARGUMENT);
  CHECK_SETTING(mote, state_bytes, SPRIG_MAX_BYTES + 1, SPRIG_ERROR_ARGUMENT);
  CHECK_SETTING(mote, queue_bytes, SPRIG_MAX_BYTES + 1, SPRIG_ERROR_ARGUMENT);
}

TEST(bad_control_messages_are_named_and_counted)
{
  static const uint8_t later_version[] = { 2, 0x82, 0x03, 0x84 };
  static const uint8_t cut_short[] = { 1, 0x82, 0x03, 0x84, 0x7b, 0x43, 0 };
  uint8_t hop[8] = { 0 };
  mote_t mote;
  frame_t frame;

  mote_start_root(&mote);
  frame_icmp(&frame, 2, 200, 1, later_version, sizeof(later_version));
  CHECK_EQUAL(sprig_node_handle_input(mote.node, &frame.packet),
              SPRIG_ERROR_VERSION);
  frame_icmp(&frame, 2, 200, 1, cut_short, sizeof(cut_short));
  CHECK_EQUAL(sprig_node_handle_input(mote.node, &frame.packet),
              SPRIG_ERROR_MALFORMED);
  frame_summary(&frame, 2, 0x7b, 23);
  frame.bytes[43] ^= 1;
  CHECK_EQUAL(sprig_node_handle_input(mote.node, &frame.packet),
              SPRIG_ERROR_MALFORMED);
  CHECK_EQUAL(mote_counter(&mote, SPRIG_COUNTER_REJECTED), 3);
  CHECK_EQUAL(sprig_node_next_hop(mote.node, warm, hop), 0);
}

TEST(a_spent_hop_limit_stops_forwarding)
{
  sprig_config_t config = config_of(2);
  mote_t mote;
  frame_t frame;

  mote_start(&mote, &config, 1);
  frame_data(&frame, 3, warm, 64);
  /* On its way up from a child, with one hop left. */
  frame.bytes[1] = 4;
  frame.bytes[7] = 1;
  iid_of(frame.packet.peer, 3);
  CHECK_EQUAL(sprig_node_handle_input(mote.node, &frame.packet),
              SPRIG_ERROR_HOP_LIMIT);
  CHECK_EQUAL(mote_counter(&mote, SPRIG_COUNTER_DROPPED), 1);
}

TEST(an_unknown_counter_is_refused)
{
  uint16_t count = 1234;
  mote_t mote;

  mote_start_root(&mote);
  CHECK_EQUAL(sprig_node_counter(mote.node, 0xffff, &count),
              SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(count, 1234);
}
