/* Three nodes in a line, 1 - 2 - 3, with a scheme that routes unicast. */
#ifndef LINE_H_
#define LINE_H_

#include "fixture.h"

#define NODES 3

typedef struct {
  mote_t motes[NODES];
  int received[NODES];
  /* How often the root has been told of each node. */
  int joins[NODES];
  int data_sent;
} line_t;

void address_of(uint8_t address[16], uint8_t id);

/* Starts a node below the one with the next lower id. */
void line_start_mote(mote_t *mote, const sprig_config_t *config);

/* Runs for a minute. */
void settle(line_t *line);

#endif /* LINE_H_ */
