/* NULL and misaligned pointers, and calls before sprig_node_init(). */
#include "fixture.h"

#define BAD SPRIG_ERROR_ARGUMENT

static const uint8_t group[16] = { 0xff, 0x1e, [15] = 1 };
static const uint8_t *const groups[] = { group };
static const sprig_range_t range = { NAME, 0, 1 };

/* Calls every function of a node with good arguments. None may write. */
static void
check_every_call_fails(sprig_node_t *node, sprig_result_t error)
{
  const sprig_status_t status = { 0 };
  uint8_t out[16];
  uint16_t count = 1234;
  frame_t frame, before;

  frame_data(&frame, 1, group, MAX_PACKET);
  memcpy(&before, &frame, sizeof(frame));
  memset(out, UNTOUCHED, sizeof(out));

  CHECK_EQUAL(sprig_node_handle_status(node, &status), error);
  CHECK_EQUAL(sprig_node_handle_groups(node, groups, 1), error);
  CHECK_EQUAL(sprig_node_handle_input(node, &frame.packet), error);
  CHECK_EQUAL(sprig_node_handle_dao(node, &frame.packet, 60), error);
  CHECK_EQUAL(sprig_node_handle_output(node, &frame.packet), error);
  CHECK_EQUAL(sprig_node_poll(node, &frame.packet), error);
  CHECK_EQUAL(sprig_node_handle_sent(node, 1), error);
  CHECK_EQUAL(sprig_node_deadline(node), error);
  CHECK_EQUAL(sprig_node_next_hop(node, group, out), error);
  CHECK_EQUAL(sprig_node_counter(node, SPRIG_COUNTER_DROPPED, &count), error);
  CHECK_EQUAL(sprig_node_set_feature(node, NAME, 1), error);
  CHECK_EQUAL(sprig_node_remove_feature(node, NAME), error);
  CHECK_EQUAL(sprig_node_build_address(node, out, &range, 1), error);

  CHECK_BYTES(&frame, &before, sizeof(frame));
  check_untouched(out, sizeof(out));
  CHECK_EQUAL(count, 1234);
}

TEST(a_null_node_is_refused)
{
  sprig_config_t config = config_of(1);

  CHECK_EQUAL(sprig_node_init(NULL, &config), BAD);
  check_every_call_fails(NULL, BAD);
}

TEST(a_misaligned_node_is_refused)
{
  _Alignas(void *) uint8_t memory[1100];
  sprig_config_t config = config_of(1);

  memset(memory, UNTOUCHED, sizeof(memory));
  for(size_t offset = 1; offset < _Alignof(void *); offset++) {
    sprig_node_t *node = (sprig_node_t *)&memory[offset];

    CHECK_EQUAL(sprig_node_init(node, &config), BAD);
    check_every_call_fails(node, BAD);
  }
  check_untouched(memory, sizeof(memory));
}

TEST(a_node_is_not_ready_until_init_succeeds)
{
  static const uint8_t zeros[1024];
  _Alignas(void *) uint8_t memory[sizeof(zeros)] = { 0 };
  sprig_node_t *node = (sprig_node_t *)memory;
  sprig_config_t config = config_of(1);

  check_every_call_fails(node, SPRIG_ERROR_NOT_READY);
  config.state_bytes = 1;
  CHECK_EQUAL(sprig_node_init(node, &config), SPRIG_ERROR_TOO_SMALL);
  check_every_call_fails(node, SPRIG_ERROR_NOT_READY);
  CHECK_BYTES(memory, zeros, sizeof(zeros));
}

TEST(null_arguments_are_refused)
{
  const sprig_feature_t pair = { NAME, 1 };
  sprig_packet_t no_data = { .length = MAX_PACKET };
  sprig_packet_t *packets[] = { NULL, &no_data };
  uint8_t out[16];
  mote_t mote;

  mote_start_root(&mote);
  memset(out, UNTOUCHED, sizeof(out));
  for(size_t i = 0; i < COUNT(packets); i++) {
    CHECK_EQUAL(sprig_node_handle_input(mote.node, packets[i]), BAD);
    CHECK_EQUAL(sprig_node_handle_dao(mote.node, packets[i], 60), BAD);
    CHECK_EQUAL(sprig_node_handle_output(mote.node, packets[i]), BAD);
    CHECK_EQUAL(sprig_node_poll(mote.node, packets[i]), BAD);
  }
  CHECK_EQUAL(sprig_node_init(mote.node, NULL), BAD);
  CHECK_EQUAL(sprig_node_handle_status(mote.node, NULL), BAD);
  CHECK_EQUAL(sprig_node_handle_groups(mote.node, NULL, 1), BAD);
  CHECK_EQUAL(sprig_node_next_hop(mote.node, NULL, out), BAD);
  CHECK_EQUAL(sprig_node_next_hop(mote.node, group, NULL), BAD);
  CHECK_EQUAL(sprig_node_counter(mote.node, SPRIG_COUNTER_DROPPED, NULL), BAD);
  CHECK_EQUAL(sprig_node_build_address(mote.node, NULL, &range, 1), BAD);
  CHECK_EQUAL(sprig_node_build_address(mote.node, out, NULL, 1), BAD);
  CHECK_EQUAL(sprig_tuple_address(NULL, &pair, 1), BAD);
  CHECK_EQUAL(sprig_tuple_address(out, NULL, 1), BAD);
  check_untouched(out, sizeof(out));
}

TEST(null_and_empty_names_are_refused)
{
  const char *const names[] = { NULL, "" };
  uint8_t out[16];
  mote_t mote;

  mote_start_root(&mote);
  memset(out, UNTOUCHED, sizeof(out));
  for(size_t i = 0; i < COUNT(names); i++) {
    const sprig_range_t ranges[] = { range, { names[i], 0, 1 } };
    const sprig_feature_t pairs[] = { { NAME, 0 }, { names[i], 0 } };

    CHECK_EQUAL(sprig_feature_key(names[i]), BAD);
    CHECK_EQUAL(sprig_node_set_feature(mote.node, names[i], 1), BAD);
    CHECK_EQUAL(sprig_node_remove_feature(mote.node, names[i]), BAD);
    CHECK_EQUAL(sprig_node_build_address(mote.node, out, ranges, 2), BAD);
    CHECK_EQUAL(sprig_tuple_address(out, pairs, 2), BAD);
  }
  check_untouched(out, sizeof(out));
}
