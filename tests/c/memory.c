/* A node stays inside its memory, however little and however full. */
#include "fixture.h"

#include <stdio.h>

#define CHILDREN 12

static void
fill_features(const mote_t *mote)
{
  sprig_result_t result = SPRIG_OK;

  for(int i = 0; result != SPRIG_ERROR_TABLE_FULL; i++) {
    char name[16];
    CHECK(i < 100);
    snprintf(name, sizeof(name), "f%d", i);
    result = sprig_node_set_feature(mote->node, name, 255);
  }
}

/* Offers more than fits. Every child must still get what it asked for. */
static void
fill_children(const mote_t *mote)
{
  for(uint8_t child = 3; child < 3 + CHILDREN; child++) {
    frame_t frame;
    sprig_result_t result;

    frame_summary(&frame, child, child, 255 - child);
    result = sprig_node_handle_input(mote->node, &frame.packet);
    CHECK(result == SPRIG_TAKEN || result == SPRIG_ERROR_TABLE_FULL);
  }
  for(uint8_t child = 3; child < 3 + CHILDREN; child++) {
    const uint8_t address[16] = { 0xff, 0x1d, child, 255 - child, 255 - child };
    uint8_t hop[8] = { 0 };

    while(hop[7] != child && hop[7] != 0xff) {
      CHECK_EQUAL(sprig_node_next_hop(mote->node, address, hop), 1);
    }
  }
}

/* Fills the queue to its last byte, if it holds a packet at all. */
static void
fill_queue(const mote_t *mote)
{
  static const uint8_t address[16] = { 0xff, 0x1d, 3, 0, 255 };
  int room = mote->config.queue_bytes - SPRIG_QUEUE_FIXED_BYTES -
             SPRIG_QUEUE_ENTRY_BYTES;
  frame_t frame;

  frame_data(&frame, 2, address, room < 40 ? 40 : room + 1);
  CHECK_EQUAL(sprig_node_handle_output(mote->node, &frame.packet),
              SPRIG_ERROR_QUEUE_FULL);
  if(room >= 40) {
    frame_data(&frame, 2, address, room);
    CHECK_EQUAL(sprig_node_handle_output(mote->node, &frame.packet),
                SPRIG_TAKEN);
  }
}

static void
exercise(const sprig_config_t *config)
{
  mote_t mote;
  frame_t frame;

  mote_start(&mote, config, 1);
  mote_check_guards(&mote);
  fill_features(&mote);
  fill_children(&mote);
  fill_queue(&mote);
  mote_check_guards(&mote);

  /* Long enough for the queue to drain and the children to expire. */
  for(int step = 0; step < 100; step++) {
    mote_advance(&mote, 10000);
    while(mote_poll(&mote, &frame) == 1) {
      CHECK_EQUAL(sprig_node_handle_sent(mote.node, step % 2), SPRIG_OK);
    }
  }
  mote_check_guards(&mote);
}

TEST(guard_bytes_survive_the_smallest_and_odd_budgets)
{
  static const uint16_t features[] = { 1, 3, 8 };
  static const uint16_t queues[] = {
    SPRIG_QUEUE_FIXED_BYTES, 41, 87, 88, 89, 157, 333
  };

  for(size_t f = 0; f < COUNT(features); f++) {
    for(size_t q = 0; q < COUNT(queues); q++) {
      for(uint16_t extra = 0; extra < 260; extra += extra < 32 ? 1 : 15) {
        sprig_config_t config = config_of(2);

        config.max_features = features[f];
        config.queue_bytes = queues[q];
        config.state_bytes = SPRIG_SMRFET_MIN_STATE_BYTES +
                             SPRIG_FEATURE_BYTES * features[f] + extra;
        exercise(&config);
      }
    }
  }
}
