/* Nodes in guarded memory, and the packets that tests show them. */
#ifndef FIXTURE_H_
#define FIXTURE_H_

#include "check.h"
#include "sprig.h"

#include <stdbool.h>
#include <string.h>

/* What memory holds where the library must not write. */
#define UNTOUCHED 0xa5
#define GUARD_BYTES 64
#define MAX_PACKET 400

/* Two names with the same key. */
#define NAME "temp"
#define COLLIDING_NAME "s79"

typedef struct {
  _Alignas(void *) uint8_t memory[2048];
  sprig_node_t *node;
  sprig_config_t config;
  sprig_status_t status;
} mote_t;

typedef struct {
  uint8_t bytes[MAX_PACKET];
  sprig_packet_t packet;
} frame_t;

/* Node `id` has the interface identifier 02 00 00 00 00 00 00 `id`. */
void iid_of(uint8_t iid[8], uint8_t id);
/* Its address, in the prefix fd00::/64. */
void address_of(uint8_t address[16], uint8_t id);

/* SMRFET, with 512 bytes each of state and queue. */
sprig_config_t config_of(uint8_t id);

/* Starts a node between guard bytes. With parent 0 it is the root. */
void mote_start(mote_t *mote, const sprig_config_t *config, uint8_t parent);
void mote_start_root(mote_t *mote);
void mote_advance(mote_t *mote, uint16_t ms);
void mote_check_guards(const mote_t *mote);
uint16_t mote_counter(const mote_t *mote, uint16_t counter);
sprig_result_t mote_poll(const mote_t *mote, frame_t *frame);

/* A packet of `length` bytes in all, from node `source`. */
void frame_data(frame_t *frame, uint8_t source, const uint8_t destination[16],
                uint16_t length);
/* An ICMPv6 message with a good checksum, from neighbour `from` to node 1. */
void frame_icmp(frame_t *frame, uint8_t from, uint8_t type, uint8_t code,
                const uint8_t *body, uint16_t length);
/* A summary that holds one value of the feature with `key`. */
void frame_summary(frame_t *frame, uint8_t from, uint8_t key, uint8_t value);

void check_untouched(const uint8_t *bytes, size_t length);

#endif /* FIXTURE_H_ */
