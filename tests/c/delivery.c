/* Three nodes in a line, 1 - 2 - 3, joined by nothing but the C ABI. */
#include "fixture.h"

#define NODES 3
#define LENGTH 64

typedef struct {
  mote_t motes[NODES];
  int received[NODES];
  int data_sent;
} line_t;

static void
hear(line_t *line, int from, int to, const frame_t *sent)
{
  frame_t frame = *sent;
  sprig_result_t verdict;

  if(to < 0 || to >= NODES ||
     (!(sent->packet.flags & SPRIG_PACKET_BROADCAST) &&
      memcmp(sent->packet.peer, line->motes[to].config.iid, 8) != 0)) {
    return;
  }
  frame.packet.data = frame.bytes;
  memcpy(frame.packet.peer, line->motes[from].config.iid, 8);
  verdict = sprig_node_handle_input(line->motes[to].node, &frame.packet);
  if(verdict != SPRIG_DELIVER) {
    CHECK_EQUAL(verdict, SPRIG_TAKEN);
    return;
  }
  line->received[to]++;
  CHECK_EQUAL(frame.packet.length, LENGTH);
  for(int i = 40; i < LENGTH; i++) {
    CHECK_EQUAL(frame.bytes[i], i);
  }
}

/* Runs for ten seconds. */
static void
settle(line_t *line)
{
  for(int step = 0; step < 200; step++) {
    for(int i = 0; i < NODES; i++) {
      mote_t *mote = &line->motes[i];
      sprig_result_t deadline;
      frame_t frame;

      mote_advance(mote, 50);
      while(mote_poll(mote, &frame) == 1) {
        line->data_sent += frame.bytes[6] == 17;
        hear(line, i, i - 1, &frame);
        hear(line, i, i + 1, &frame);
        CHECK_EQUAL(sprig_node_handle_sent(mote->node, 1), SPRIG_OK);
      }
      deadline = sprig_node_deadline(mote->node);
      CHECK(deadline >= 16 && deadline <= 16384);
    }
  }
}

/* Node n starts with the temperature 10 * n. */
static void
start(line_t *line, uint16_t options)
{
  memset(line, 0, sizeof(*line));
  for(uint8_t id = 1; id <= NODES; id++) {
    sprig_config_t config = config_of(id);
    mote_t *mote = &line->motes[id - 1];

    config.options = options;
    mote_start(mote, &config, id - 1);
    CHECK_EQUAL(sprig_node_set_feature(mote->node, NAME, 10 * id), SPRIG_OK);
  }
  settle(line);
}

/* Returns how often each node got the message, a decimal digit to a node. */
static int
send_range(line_t *line, uint8_t sender, int16_t min, int16_t max)
{
  const sprig_range_t range = { NAME, min, max };
  sprig_node_t *node = line->motes[sender - 1].node;
  uint8_t address[16];
  frame_t frame;

  memset(line->received, 0, sizeof(line->received));
  line->data_sent = 0;
  CHECK_EQUAL(sprig_node_build_address(node, address, &range, 1), SPRIG_OK);
  frame_data(&frame, sender, address, LENGTH);
  CHECK_EQUAL(sprig_node_handle_output(node, &frame.packet), SPRIG_TAKEN);
  settle(line);
  return 100 * line->received[0] + 10 * line->received[1] + line->received[2];
}

static void
deliver_along_the_line(uint16_t options)
{
  line_t line;

  start(&line, options);
  CHECK_EQUAL(send_range(&line, 1, 30, 30), 1);
  CHECK_EQUAL(line.data_sent, 2);
  CHECK_EQUAL(send_range(&line, 1, 20, 29), 10);
  CHECK_EQUAL(line.data_sent, 1);
  CHECK_EQUAL(send_range(&line, 1, 21, 29), 0);
  CHECK_EQUAL(line.data_sent, 0);
  CHECK_EQUAL(send_range(&line, 1, 0, 255), 11);
  CHECK_EQUAL(send_range(&line, 2, 0, 255), 101);
  CHECK_EQUAL(send_range(&line, 3, 0, 255), 110);

  CHECK_EQUAL(sprig_node_set_feature(line.motes[2].node, NAME, 25), SPRIG_OK);
  settle(&line);
  CHECK_EQUAL(send_range(&line, 1, 21, 29), 1);
  CHECK_EQUAL(sprig_node_remove_feature(line.motes[2].node, NAME), SPRIG_OK);
  settle(&line);
  CHECK_EQUAL(send_range(&line, 1, 21, 255), 0);
  CHECK_EQUAL(line.data_sent, 0);

  for(int i = 0; i < NODES; i++) {
    mote_check_guards(&line.motes[i]);
  }
}

TEST(acknowledged_copies_reach_exactly_the_matching_nodes)
{
  deliver_along_the_line(0);
}

TEST(broadcasts_reach_exactly_the_matching_nodes)
{
  deliver_along_the_line(SPRIG_OPTION_BROADCAST);
}
