/*
 * One application for every measurement, with or without Sprig. It obeys text
 * commands from the serial line; docs/simulating.md lists them.
 */
#include "bench.h"

#include "dev/serial-line.h"
#include "net/ipv6/multicast/uip-mcast6.h"
#include "net/ipv6/uip-ds6.h"
#include "net/ipv6/uiplib.h"
#include "net/routing/routing.h"

#if ROUTING_CONF_RPL_LITE
#include "net/routing/rpl-lite/rpl.h"
#endif
#if MAC_CONF_WITH_TSCH
#include "net/mac/tsch/tsch.h"
#endif
#if CONTIKI_TARGET_Z1
#include "dev/uart0.h"
#define SET_SERIAL_INPUT uart0_set_input
#elif CONTIKI_TARGET_SKY
#include "dev/uart1.h"
#define SET_SERIAL_INPUT uart1_set_input
#endif

#include <stdio.h>
#include <string.h>

static int
run_info(char *line)
{
  if(!bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  bench_meter_print_firmware();
  return BENCH_OK;
}

static int
run_stats(char *line)
{
  if(!bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  bench_meter_print_stats();
  return BENCH_OK;
}

/* A mote that has just booted may have joined a DODAG already, and would start
 * its own in that one's prefix. */
static void
drop_global_addresses(void)
{
  uip_ds6_addr_t *address;

#if ROUTING_CONF_RPL_LITE
  if(curr_instance.used) {
    rpl_dag_leave();
  }
#endif
  while((address = uip_ds6_get_global(-1)) != NULL) {
    uip_ds6_addr_rm(address);
  }
}

static int
run_root(char *line)
{
  if(!bench_parse_done(line)) {
    uip_ipaddr_t prefix;

    if(!bench_parse_address(&line, &prefix) || !bench_parse_done(line)) {
      return BENCH_BAD_ARGUMENT;
    }
    /* RPL takes a prefix only once after each boot. */
    if(NETSTACK_ROUTING.node_is_root()) {
      return BENCH_REFUSED;
    }
    drop_global_addresses();
    NETSTACK_ROUTING.root_set_prefix(&prefix, NULL);
  }
#if MAC_CONF_WITH_TSCH
  tsch_set_coordinator(1);
#endif
  return NETSTACK_ROUTING.root_start() == 0 ? BENCH_OK : BENCH_REFUSED;
}

static int
run_leaf(char *line)
{
  if(!bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
#if ROUTING_CONF_RPL_LITE
  rpl_set_leaf_only(1);
  return BENCH_OK;
#else
  return BENCH_UNSUPPORTED;
#endif
}

static int
run_size(char *line)
{
  int32_t size;

  if(!bench_parse_number(&line, BENCH_PAYLOAD_MIN, BENCH_PAYLOAD_MAX, &size) ||
     !bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
  bench_traffic_set_size((uint16_t)size);
  return BENCH_OK;
}

static bool
parse_group(char *line, uip_ipaddr_t *group)
{
  return bench_parse_address(&line, group) && bench_parse_done(line) &&
         uip_is_addr_mcast(group);
}

static int
run_join(char *line)
{
  uip_ipaddr_t group;

  if(!parse_group(line, &group)) {
    return BENCH_BAD_ARGUMENT;
  }
  return uip_ds6_maddr_lookup(&group) != NULL ||
                 uip_ds6_maddr_add(&group) != NULL
             ? BENCH_OK
             : BENCH_REFUSED;
}

static int
run_leave(char *line)
{
  uip_ipaddr_t group;

  if(!parse_group(line, &group)) {
    return BENCH_BAD_ARGUMENT;
  }
  uip_ds6_maddr_t *membership = uip_ds6_maddr_lookup(&group);
  if(membership == NULL) {
    return BENCH_REFUSED;
  }
  uip_ds6_maddr_rm(membership);
  return BENCH_OK;
}

static int
send_to_address(bench_kind_t kind, char *line)
{
  int32_t number;
  uip_ipaddr_t to;

  if(!bench_parse_number(&line, 0, INT32_MAX, &number) ||
     !bench_parse_address(&line, &to) || !bench_parse_done(line)) {
    return BENCH_BAD_ARGUMENT;
  }
#if !UIP_IPV6_MULTICAST
  if(uip_is_addr_mcast_routable(&to)) {
    return BENCH_UNSUPPORTED;
  }
#endif
  bench_traffic_send(kind, (uint32_t)number, &to);
  return BENCH_OK;
}

static int
run_send(char *line)
{
  return send_to_address(BENCH_MESSAGE, line);
}

static int
run_echo(char *line)
{
  return send_to_address(BENCH_REQUEST, line);
}

#if BUILD_WITH_SPRIG
#define IF_SPRIG(run) run
#else
#define IF_SPRIG(run) NULL
#endif
#if SPRIG_WITH_CAESAR_GROUPS
#define IF_CAESAR(run) run
#else
#define IF_CAESAR(run) NULL
#endif

static const struct {
  const char *name;
  int (*run)(char *line);
} commands[] = {
  { "info", run_info },
  { "stats", run_stats },
  { "root", run_root },
  { "leaf", run_leaf },
  { "size", run_size },
  { "join", run_join },
  { "leave", run_leave },
  { "send", run_send },
  { "echo", run_echo },
  { "burst", IF_SPRIG(bench_run_burst) },
  { "stop", IF_SPRIG(bench_run_stop) },
  { "set", IF_SPRIG(bench_run_set) },
  { "add", IF_SPRIG(bench_run_add) },
  { "unset", IF_SPRIG(bench_run_unset) },
  { "range", IF_SPRIG(bench_run_range) },
  { "parameter", IF_CAESAR(bench_run_parameter) },
  { "schema", IF_CAESAR(bench_run_schema) },
  { "anycast", IF_CAESAR(bench_run_anycast) },
  { "xcast", IF_CAESAR(bench_run_xcast) },
};

static void
obey(char *line)
{
  static const char *const causes[] = { "", "command", "argument",
                                        "unsupported", "refused" };
  const char *name = "?";
  int result = BENCH_BAD_COMMAND;

  /* A CR LF ending arrives as a second, empty line. */
  if(bench_parse_done(line)) {
    return;
  }
  const char *word = bench_parse_word(&line);
  for(size_t i = 0; word != NULL && i < sizeof(commands) / sizeof(commands[0]);
      i++) {
    if(strcmp(word, commands[i].name) == 0) {
      name = commands[i].name;
      result =
          commands[i].run == NULL ? BENCH_UNSUPPORTED : commands[i].run(line);
      break;
    }
  }

  if(result == BENCH_OK) {
    printf("bench ok %s\n", name);
  } else if(result < 0) {
    printf("bench error %s sprig %d\n", name, result);
  } else {
    printf("bench error %s %s\n", name, causes[result]);
  }
}

/* No hook tells of a new address, and some schemes assign one late, so it is
 * polled. */
static void
report_new_address(void)
{
  static uip_ipaddr_t reported;
  const uip_ds6_addr_t *global = uip_ds6_get_global(ADDR_PREFERRED);

  if(global != NULL && !uip_ipaddr_cmp(&global->ipaddr, &reported)) {
    char text[UIPLIB_IPV6_MAX_STR_LEN];
    uip_ipaddr_copy(&reported, &global->ipaddr);
    uiplib_ipaddr_snprint(text, sizeof(text), &reported);
    printf("bench address %s\n", text);
  }
}

PROCESS(bench_process, "Bench");
AUTOSTART_PROCESSES(&bench_process);

PROCESS_THREAD(bench_process, ev, data)
{
  static struct etimer address_timer;

  PROCESS_BEGIN();

#ifdef SET_SERIAL_INPUT
  /* These platforms leave serial input to the application. */
  SET_SERIAL_INPUT(serial_line_input_byte);
  serial_line_init();
#endif
  bench_meter_init();
  bench_traffic_init();
  bench_meter_print_firmware();
  bench_meter_print_settings();
  etimer_set(&address_timer, CLOCK_SECOND);

  while(1) {
    PROCESS_YIELD();
    if(ev == serial_line_event_message) {
      obey(data);
    } else if(etimer_expired(&address_timer)) {
      report_new_address();
      bench_meter_tick();
      etimer_restart(&address_timer);
    }
  }

  PROCESS_END();
}
