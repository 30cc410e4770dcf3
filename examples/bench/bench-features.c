/* The commands for Sprig's features, schema and addresses. */
#include "bench.h"

#if BUILD_WITH_SPRIG
#include "sprig-contiki.h"

#include <string.h>

/* More than an address holds, so that it is Sprig that refuses an excess. */
#define MAX_RANGES 6
#define MAX_DESTINATIONS 8

static bool
parse_value(char **line, int16_t *out)
{
  int32_t value;

  if(!bench_parse_number(line, INT16_MIN, INT16_MAX, &value)) {
    return false;
  }
  *out = (int16_t)value;
  return true;
}

static int
change_feature(char *line, sprig_result_t (*change)(const char *, int16_t))
{
  const char *name = bench_parse_word(&line);
  int16_t value;

  if(name == NULL || !parse_value(&line, &value) || !bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  return change(name, value);
}

int
bench_run_set(char *line)
{
  return change_feature(line, sprig_feature_set);
}

int
bench_run_add(char *line)
{
  return change_feature(line, sprig_feature_add);
}

int
bench_run_unset(char *line)
{
  const char *name = bench_parse_word(&line);

  if(name == NULL || !bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  return sprig_feature_remove(name);
}

/* Reads a message's number and its ranges, and builds their address. */
static int
parse_ranges(char *line, int32_t *number, uip_ipaddr_t *to)
{
  sprig_range_t ranges[MAX_RANGES] = { 0 };
  uint16_t count = 0;

  if(!bench_parse_number(&line, 0, INT32_MAX, number)) {
    return BENCH_BAD_ARGUMENT;
  }
  while(!bench_parse_done(line)) {
    if(count == MAX_RANGES) {
      return BENCH_BAD_ARGUMENT;
    }
    sprig_range_t *range = &ranges[count++];
    range->name = bench_parse_word(&line);
    if(range->name == NULL || !parse_value(&line, &range->min) ||
       !parse_value(&line, &range->max)) {
      return BENCH_BAD_ARGUMENT;
    }
  }
  return sprig_address_build(to, ranges, count);
}

int
bench_run_range(char *line)
{
  int32_t number;
  uip_ipaddr_t to;
  int result = parse_ranges(line, &number, &to);

  if(result == BENCH_OK) {
    bench_traffic_send(BENCH_MESSAGE, (uint32_t)number, &to);
  }
  return result;
}

#if SPRIG_WITH_CAESAR_GROUPS
/* A schema may not fit one line, so its parameters wait here. */
static struct {
  sprig_parameter_t parameters[SPRIG_CAESAR_MAX_PARAMETERS];
  char names[128];
  uint16_t count;
  uint16_t names_used;
} draft;

int
bench_run_parameter(char *line)
{
  const char *name = bench_parse_word(&line);
  sprig_parameter_t parameter = { 0 };
  int32_t step;

  if(name == NULL || !parse_value(&line, &parameter.min) ||
     !parse_value(&line, &parameter.max) ||
     !bench_parse_number(&line, 1, UINT16_MAX, &step)) {
    return BENCH_BAD_ARGUMENT;
  }
  parameter.step = (uint16_t)step;
  while(!bench_parse_done(line)) {
    const char *flag = bench_parse_word(&line);
    if(flag != NULL && strcmp(flag, "dynamic") == 0) {
      parameter.flags |= SPRIG_PARAMETER_DYNAMIC;
    } else if(flag != NULL && strcmp(flag, "multi") == 0) {
      parameter.flags |= SPRIG_PARAMETER_MULTI;
    } else {
      return BENCH_BAD_ARGUMENT;
    }
  }

  size_t size = strlen(name) + 1;
  if(draft.count == SPRIG_CAESAR_MAX_PARAMETERS ||
     size > sizeof(draft.names) - draft.names_used) {
    return BENCH_REFUSED;
  }
  parameter.name = memcpy(&draft.names[draft.names_used], name, size);
  draft.names_used += size;
  draft.parameters[draft.count++] = parameter;
  return BENCH_OK;
}

int
bench_run_schema(char *line)
{
  uint16_t count = draft.count;

  if(!bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  draft.count = 0;
  draft.names_used = 0;
  return sprig_schema_set(draft.parameters, count);
}

int
bench_run_anycast(char *line)
{
  int32_t number;
  uip_ipaddr_t to;
  int result = parse_ranges(line, &number, &to);

  if(result == BENCH_OK) {
    result = sprig_address_anycast(&to);
  }
  if(result == BENCH_OK) {
    bench_traffic_send(BENCH_REQUEST, (uint32_t)number, &to);
  }
  return result;
}

int
bench_run_xcast(char *line)
{
  uip_ipaddr_t destinations[MAX_DESTINATIONS] = { 0 };
  uint16_t count = 0;
  int32_t number;
  uip_ipaddr_t to;

  if(!bench_parse_number(&line, 0, INT32_MAX, &number)) {
    return BENCH_BAD_ARGUMENT;
  }
  while(!bench_parse_done(line)) {
    if(count == MAX_DESTINATIONS ||
       !bench_parse_address(&line, &destinations[count++])) {
      return BENCH_BAD_ARGUMENT;
    }
  }

  sprig_result_t result = sprig_address_build_set(&to, destinations, count);
  if(result == SPRIG_OK) {
    bench_traffic_send(BENCH_MESSAGE, (uint32_t)number, &to);
  }
  return result;
}
#endif /* SPRIG_WITH_CAESAR_GROUPS */
#endif /* BUILD_WITH_SPRIG */
