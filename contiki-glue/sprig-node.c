/* The node's memory and process, and the application's calls. */
#include "sprig-private.h"
#include "sprig-settings.h"

#include "lib/random.h"
#include "net/ipv6/uip-ds6.h"
#include "net/routing/routing.h"

#include <string.h>

#include "sys/log.h"
#define LOG_MODULE "Sprig"
#define LOG_LEVEL SPRIG_LOG_LEVEL

/* Contiki-NG announces no change to the list of joined groups. */
#define GROUP_POLL_INTERVAL (2 * CLOCK_SECOND)
#define GROUP_SLOTS (UIP_DS6_MADDR_NB)

static union {
  void *alignment;
  uint8_t bytes[SPRIG_STATE_BYTES + SPRIG_QUEUE_BYTES];
} memory;
sprig_node_t *const sprig_node = (sprig_node_t *)&memory;

#if SPRIG_WITH_ORPL
volatile bool sprig_node_in_use = true;
#define SET_IN_USE(value) (sprig_node_in_use = (value))
#else
#define SET_IN_USE(value)
#endif

PROCESS(sprig_process, "Sprig");

/* At either kind of rate, overflow leaves the low 16 bits right. */
_Static_assert(1000 % CLOCK_SECOND == 0 || 0x10000 % CLOCK_SECOND == 0,
               "CLOCK_SECOND must divide 1000 or be a power of two");

static uint16_t
now_ms(void)
{
  uint32_t now = clock_time();

  if(1000 % CLOCK_SECOND == 0) {
    return now * (1000 / CLOCK_SECOND);
  }
  return now * 1000 / CLOCK_SECOND;
}

/*
 * A node without an address has no use for the prefix. One that has several may
 * have some in other prefixes, so the root's comes first.
 */
static void
read_prefix(uint8_t prefix[8])
{
  const uip_ds6_addr_t *global = uip_ds6_get_global(-1);
  uip_ipaddr_t root;

  if(global != NULL) {
    memcpy(prefix,
           NETSTACK_ROUTING.get_root_ipaddr(&root) ? &root : &global->ipaddr,
           8);
  }
}

static void
update_status(void)
{
  sprig_status_t status;
  /* Both RPLs keep the preferred parent as the default route. */
  const uip_ipaddr_t *parent = uip_ds6_defrt_choose();

  SET_IN_USE(true);
  memset(&status, 0, sizeof(status));
  if(parent != NULL) {
    memcpy(status.parent, &parent->u8[8], sizeof(status.parent));
  }
  if(SPRIG_ROUTES_UNICAST) {
    read_prefix(status.prefix);
  }
  status.now_ms = now_ms();
  status.flags = NETSTACK_ROUTING.node_is_root() ? SPRIG_STATUS_ROOT : 0;
  sprig_node_handle_status(sprig_node, &status);
}

static void
update_groups(void)
{
  const uint8_t *groups[GROUP_SLOTS];

  for(unsigned i = 0; i < GROUP_SLOTS; i++) {
    const uip_ds6_maddr_t *group = &uip_ds6_if.maddr_list[i];
    groups[i] = group->isused ? group->ipaddr.u8 : NULL;
  }
  sprig_node_handle_groups(sprig_node, groups, GROUP_SLOTS);
}

sprig_node_t *
sprig_wake(void)
{
  update_status();
  process_poll(&sprig_process);
  return sprig_node;
}

PROCESS_THREAD(sprig_process, ev, data)
{
  static struct etimer timer;
  sprig_packet_t packet;
  clock_time_t wait;

  PROCESS_BEGIN();
#if BUILD_WITH_SHELL
  /* The shell starts after the stack, and then clears its list of commands. */
  SPRIG_YIELD();
  sprig_shell_register();
  process_poll(&sprig_process);
#endif
  while(1) {
    SPRIG_YIELD();
    update_status();
    if(SPRIG_ROUTES_GROUPS) {
      update_groups();
    }
#if SPRIG_WITH_MATRIX
    sprig_matrix_update_address();
#endif
    packet.data = uip_buf;
    packet.length = UIP_BUFSIZE;
    if(sprig_node_poll(sprig_node, &packet) > 0) {
      sprig_link_send(&packet);
    }
#if SPRIG_WITH_CAESAR
    sprig_caesar_notify();
#endif
    sprig_log_poll();
    /* Dividing by 1,024 wakes the node a little early, which is harmless. */
    wait = 1 + ((uint32_t)sprig_node_deadline(sprig_node) * CLOCK_SECOND >> 10);
    etimer_set(&timer, MIN(wait, GROUP_POLL_INTERVAL));
    SET_IN_USE(false);
  }
  PROCESS_END();
}

void
sprig_start(void)
{
  sprig_config_t config = {
    .schemes = SPRIG_SCHEME_BITS,
    .options = SPRIG_CONF_BROADCAST ? SPRIG_OPTION_BROADCAST : 0,
    .state_bytes = SPRIG_STATE_BYTES,
    .queue_bytes = SPRIG_QUEUE_BYTES,
    .max_features = SPRIG_CONF_MAX_FEATURES,
    .refresh_seconds = SPRIG_CONF_REFRESH_SECONDS,
    .max_parameters = SPRIG_CONF_MAX_PARAMETERS,
#if SPRIG_WITH_MATRIX
    .matrix = SPRIG_MATRIX_SETTINGS,
#elif SPRIG_WITH_CBFR
    .cbfr = SPRIG_CBFR_SETTINGS,
#elif SPRIG_WITH_ORPL
    .orpl = { SPRIG_CONF_ORPL_NEIGHBOURS, SPRIG_CONF_ORPL_EPOCH_SECONDS },
#endif
  };
  sprig_result_t result;

  sprig_link_iid(config.iid, &linkaddr_node_addr);
  config.seed = random_rand();
  result = sprig_node_init(sprig_node, &config);
  if(result != SPRIG_OK) {
    LOG_ERR("cannot start: error %d\n", result);
    return;
  }
  process_start(&sprig_process, NULL);
  process_poll(&sprig_process);
}

sprig_result_t
sprig_feature_set(const char *name, int16_t value)
{
  return sprig_node_set_feature(sprig_wake(), name, value);
}

sprig_result_t
sprig_feature_add(const char *name, int16_t value)
{
  return sprig_node_add_feature(sprig_wake(), name, value);
}

sprig_result_t
sprig_feature_remove(const char *name)
{
  return sprig_node_remove_feature(sprig_wake(), name);
}

sprig_result_t
sprig_address_build(uip_ipaddr_t *address, const sprig_range_t *ranges,
                    uint16_t count)
{
  return sprig_node_build_address(sprig_node, (uint8_t *)address, ranges,
                                  count);
}

uint16_t
sprig_counter(uint16_t counter)
{
  uint16_t count = 0;

  sprig_node_counter(sprig_node, counter, &count);
  return count;
}
