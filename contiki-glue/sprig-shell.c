#include "sprig-shell.h"

#include "sprig-log.h"
#include "sprig-node.h"

#if BUILD_WITH_SHELL && BUILD_WITH_SPRIG

#include "shell.h"
/* This needs shell.h first. */
#include "shell-commands.h"

#include "net/ipv6/uip-ds6.h"
#include "net/ipv6/uiplib.h"
#include "net/routing/routing.h"

#include <stdlib.h>
#include <string.h>

#if SPRIG_ROUTES_GROUPS
#define USAGE \
  "sprig [set NAME VALUE | unset NAME | address NAME MIN MAX ... | route IP]"
#else
#define USAGE "sprig [route IP]"
#endif
/* More than an address holds, so that it is Sprig that refuses an excess. */
#define MAX_RANGES 5
/* The line is not as USAGE has it. No result of Sprig's is this. */
#define BAD_LINE INT16_MAX

static void
print_status(shell_output_func output)
{
  const uip_ipaddr_t *parent = uip_ds6_defrt_choose();

  SHELL_OUTPUT(output, "Sprig: %u bytes of state, %u of queue\n",
               (unsigned)SPRIG_STATE_BYTES, (unsigned)SPRIG_QUEUE_BYTES);
  output("-- parent: ");
  if(parent != NULL) {
    shell_output_6addr(output, parent);
  } else {
    output(NETSTACK_ROUTING.node_is_root() ? "none, as the root" : "none");
  }
  output("\n");
#if SPRIG_HAS_SCHEMA
  output(sprig_schema_state() == SPRIG_OK ? "-- schema: whole\n"
                                          : "-- schema: not whole\n");
#endif
#if SPRIG_WITH_MATRIX
  sprig_matrix_status_t status;
  sprig_mobility(&status);
  SHELL_OUTPUT(output, "-- range: %x to %x, state %u, %u entries\n",
               status.first, status.last, status.state, status.entries);
#elif SPRIG_WITH_ORPL
  SHELL_OUTPUT(output, "-- rank: %d\n", sprig_orpl_rank(sprig_wake()));
#endif
  for(uint16_t i = 0; i < SPRIG_COUNTERS; i++) {
    SHELL_OUTPUT(output, "-- %s: %u\n", sprig_counter_names[i],
                 sprig_counter(i));
  }
}

/* Cuts the next word off a line, or returns NULL at its end. */
static const char *
next_word(char **line)
{
  char *word = *line;

  while(word != NULL && *word == ' ') {
    word++;
  }
  if(word == NULL || *word == '\0') {
    return NULL;
  }
  *line = strchr(word, ' ');
  if(*line != NULL) {
    *(*line)++ = '\0';
  }
  return word;
}

static sprig_result_t
print_route(shell_output_func output, char *line)
{
  static const uint8_t all_ones[7] = {
    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff
  };
  const char *word = next_word(&line);
  uip_ipaddr_t destination, hop = { { 0xfe, 0x80 } };
  sprig_result_t result;

  if(word == NULL || !uiplib_ip6addrconv(word, &destination) ||
     next_word(&line) != NULL) {
    return BAD_LINE;
  }
  while((result = sprig_node_next_hop(sprig_wake(), destination.u8,
                                      &hop.u8[8])) > 0) {
    output("-- down to ");
    if(memcmp(&hop.u8[8], all_ones, sizeof(all_ones)) == 0) {
      output("any neighbour that leads there");
    } else {
      shell_output_6addr(output, &hop);
    }
    output("\n");
  }
  return result;
}

#if SPRIG_ROUTES_GROUPS
static bool
next_value(char **line, int16_t *out)
{
  const char *word = next_word(line);
  char *end;

  if(word == NULL) {
    return false;
  }
  long value = strtol(word, &end, 10);
  *out = (int16_t)value;
  return *end == '\0' && *out == value;
}

static sprig_result_t
change_feature(char *line, bool set)
{
  const char *name = next_word(&line);
  int16_t value = 0;

  if(name == NULL || (set && !next_value(&line, &value)) ||
     next_word(&line) != NULL) {
    return BAD_LINE;
  }
  return set ? sprig_feature_set(name, value) : sprig_feature_remove(name);
}

static sprig_result_t
print_address(shell_output_func output, char *line)
{
  sprig_range_t ranges[MAX_RANGES] = { 0 };
  uint16_t count = 0;
  uip_ipaddr_t address;
  sprig_result_t result;

  while(count < MAX_RANGES && (ranges[count].name = next_word(&line)) != NULL) {
    sprig_range_t *range = &ranges[count++];
    if(!next_value(&line, &range->min) || !next_value(&line, &range->max)) {
      return BAD_LINE;
    }
  }
  result = count == 0 ? BAD_LINE : sprig_address_build(&address, ranges, count);
  if(result == SPRIG_OK) {
    shell_output_6addr(output, &address);
    output("\n");
  }
  return result;
}
#endif /* SPRIG_ROUTES_GROUPS */

static char
run(struct pt *pt, shell_output_func output, char *line)
{
  const char *verb = next_word(&line);
  sprig_result_t result = BAD_LINE;

  if(verb == NULL) {
    print_status(output);
    return PT_ENDED;
  } else if(strcmp(verb, "route") == 0) {
    result = print_route(output, line);
#if SPRIG_ROUTES_GROUPS
  } else if(strcmp(verb, "set") == 0 || strcmp(verb, "unset") == 0) {
    result = change_feature(line, verb[0] == 's');
  } else if(strcmp(verb, "address") == 0) {
    result = print_address(output, line);
#endif
  }
  if(result == BAD_LINE) {
    output("Usage: " USAGE "\n");
  } else if(result < 0) {
    SHELL_OUTPUT(output, "Sprig error %d\n", result);
  } else {
    output("OK\n");
  }
  return PT_ENDED;
}

void
sprig_shell_register(void)
{
  static const struct shell_command_t commands[] = {
    { "sprig", run, "'> " USAGE "': Shows Sprig's state and counters" },
    { NULL, NULL, NULL },
  };
  static struct shell_command_set_t set = { .commands = commands };

  shell_command_set_register(&set);
}

#endif /* BUILD_WITH_SHELL && BUILD_WITH_SPRIG */
