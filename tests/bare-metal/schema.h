/* What the programs for any scheme do about a schema. */
#ifndef SCHEMA_H_
#define SCHEMA_H_

#include "board.h"
#include "sprig.h"

/* Names the columns of scenarios/grid101.csv, if the scheme has a schema. */
static inline void
give_schema(sprig_node_t *node)
{
#if SPRIG_WITH_CAESAR_GROUPS
  static const sprig_parameter_t parameters[] = {
    { "zone", 0, 3, 1, 0 },
    { "kind", 1, 5, 1, 0 },
    { "temp", 18, 32, 1, 0 },
    { "battery", 5, 99, 1, 0 },
  };
  static const sprig_schema_t schema = { .parameters = parameters, .count = 4 };

  REQUIRE(sprig_caesar_set_schema(node, &schema) == SPRIG_OK);
#else
  (void)node;
#endif
}

#endif /* SCHEMA_H_ */
