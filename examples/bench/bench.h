/* What the parts of the bench application share. */
#ifndef BENCH_H_
#define BENCH_H_

#include "contiki.h"
#include "net/ipv6/uip.h"

#include <stdbool.h>
#include <stdint.h>

#if defined(PROJECT_CONF_PATH) && !defined(BENCH_PROJECT_CONF_H_)
#error "Your project-conf.h must include the one in examples/bench"
#endif

/* A command returns one of these, or Sprig's negative result. */
enum {
  BENCH_OK,
  BENCH_BAD_COMMAND,
  BENCH_BAD_ARGUMENT,
  BENCH_UNSUPPORTED,
  BENCH_REFUSED
};

/* bench-features.c: the commands that need Sprig. Each takes the rest of its
 * line. */

int bench_run_set(char *line);
int bench_run_add(char *line);
int bench_run_unset(char *line);
int bench_run_range(char *line);
/* These need CAEsAR's half for groups. */
int bench_run_parameter(char *line);
int bench_run_schema(char *line);
int bench_run_anycast(char *line);
int bench_run_xcast(char *line);

/* bench-burst.c: the commands that send as fast as Sprig's queue allows. */

int bench_run_burst(char *line);
int bench_run_stop(char *line);

/* bench-parse.c: each function consumes one word of *line, and fails if it is
 * absent or bad. */

/* Returns the word with its %XX escapes decoded in place, or NULL. */
const char *bench_parse_word(char **line);
bool bench_parse_number(char **line, int32_t min, int32_t max, int32_t *out);
bool bench_parse_address(char **line, uip_ipaddr_t *out);
/* Tells whether no word is left. */
bool bench_parse_done(const char *line);

/* bench-meter.c: what this firmware is, and what it has cost. */

void bench_meter_init(void);
/* Call this every second, before a 16-bit rtimer wraps under Energest. */
void bench_meter_tick(void);
void bench_meter_print_firmware(void);
void bench_meter_print_settings(void);
void bench_meter_print_stats(void);

/* bench-traffic.c: numbered UDP messages. */

#define BENCH_PAYLOAD_MIN 5
#ifdef BENCH_CONF_PAYLOAD_MAX
#define BENCH_PAYLOAD_MAX BENCH_CONF_PAYLOAD_MAX
#elif UIP_BUFSIZE >= 1280
#define BENCH_PAYLOAD_MAX 1024
#else
/* Leaves room for the IPv6, UDP and extension headers. */
#define BENCH_PAYLOAD_MAX (UIP_BUFSIZE - 80)
#endif

typedef enum { BENCH_MESSAGE, BENCH_REQUEST, BENCH_REPLY } bench_kind_t;

void bench_traffic_init(void);
/* The size must lie between BENCH_PAYLOAD_MIN and BENCH_PAYLOAD_MAX. */
void bench_traffic_set_size(uint16_t size);
uint16_t bench_traffic_size(void);
void bench_traffic_send(bench_kind_t kind, uint32_t number,
                        const uip_ipaddr_t *to);

#endif /* BENCH_H_ */
