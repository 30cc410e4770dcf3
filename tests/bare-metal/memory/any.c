/*
 * Prints the memory file of a scheme that has none of its own, with the least
 * state in which its default settings start. That is the same on every target,
 * so this runs on the host.
 */
#include "sprig.h"

#include <stdio.h>
#include <stdlib.h>

int
main(void)
{
  static void *memory[2 * SPRIG_MAX_BYTES / sizeof(void *)];
  sprig_config_t config = { .iid = { 2, 1 },
                            .schemes = SPRIG_SCHEME_BITS,
                            .queue_bytes = SPRIG_MAX_BYTES };

  for(; config.state_bytes <= SPRIG_MAX_BYTES; config.state_bytes++) {
    if(sprig_node_init((sprig_node_t *)memory, &config) == SPRIG_OK) {
      printf("char state[%d];\n", config.state_bytes);
      printf("char queue[%d];\n", SPRIG_QUEUE_FIXED_BYTES);
      return EXIT_SUCCESS;
    }
  }
  fputs("the scheme does not start with its default settings\n", stderr);
  return EXIT_FAILURE;
}
