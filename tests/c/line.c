#include "line.h"

void
address_of(uint8_t address[16], uint8_t id)
{
  memset(address, 0, 16);
  address[0] = 0xfd;
  iid_of(&address[8], id);
}

void
line_start_mote(mote_t *mote, const sprig_config_t *config)
{
  mote_start(mote, config, config->iid[7] - 1);
  mote->status.prefix[0] = 0xfd;
  mote_advance(mote, 0);
}

static void
hear(line_t *line, int from, int to, const frame_t *sent)
{
  frame_t frame = *sent;
  uint8_t own[16];
  sprig_result_t verdict;

  if(to < 0 || to >= NODES ||
     (!(sent->packet.flags & SPRIG_PACKET_BROADCAST) &&
      memcmp(sent->packet.peer, line->motes[to].config.iid, 8) != 0)) {
    return;
  }
  frame.packet.data = frame.bytes;
  memcpy(frame.packet.peer, line->motes[from].config.iid, 8);
  address_of(own, (uint8_t)(to + 1));
  if(memcmp(&frame.bytes[24], own, 16) == 0) {
    frame.packet.flags |= SPRIG_PACKET_JOINED;
  }
  verdict = sprig_node_handle_input(line->motes[to].node, &frame.packet);
  if(verdict == SPRIG_DELIVER) {
    line->received[to]++;
  } else if(verdict == SPRIG_JOINED) {
    bool matrix = line->motes[to].config.schemes == SPRIG_SCHEME_MATRIX;
    uint8_t id = frame.bytes[(matrix ? SPRIG_MATRIX_HOLDER_OFFSET : 16) + 7];

    CHECK(to == 0 && id >= 1 && id <= NODES);
    line->joins[id - 1]++;
  } else {
    CHECK_EQUAL(verdict, SPRIG_TAKEN);
  }
}

void
settle(line_t *line)
{
  for(int step = 0; step < 1200; step++) {
    for(int i = 0; i < NODES; i++) {
      mote_t *mote = &line->motes[i];
      frame_t frame;

      mote_advance(mote, 50);
      while(mote_poll(mote, &frame) == 1) {
        line->data_sent += frame.bytes[6] == 17;
        hear(line, i, i - 1, &frame);
        hear(line, i, i + 1, &frame);
        CHECK_EQUAL(sprig_node_handle_sent(mote->node, 1), SPRIG_OK);
      }
    }
  }
  for(int i = 0; i < NODES; i++) {
    mote_check_guards(&line->motes[i]);
  }
}
