#include "sprig-node.h"

#include "sprig-iid.h"
#include "sprig-settings.h"

#include "lib/random.h"
#include "net/ipv6/uip-ds6.h"
#include "net/routing/routing.h"

#include <string.h>

#include "sprig-log-module.h"

static union {
  void *alignment;
  uint8_t bytes[SPRIG_STATE_BYTES + SPRIG_QUEUE_BYTES];
} memory;
static struct process *owning_process;

#if SPRIG_WITH_ORPL
static volatile bool is_free;

void
sprig_end_turn(void)
{
  is_free = true;
}

sprig_node_t *
sprig_borrow_if_free(void)
{
  return is_free ? (sprig_node_t *)&memory : NULL;
}
#endif

static sprig_node_t *
lock(void)
{
#if SPRIG_WITH_ORPL
  is_free = false;
#endif
  return (sprig_node_t *)&memory;
}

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

sprig_node_t *
sprig_begin_turn(void)
{
  sprig_node_t *node = lock();
  sprig_status_t status;
  /* Both RPLs keep the preferred parent as the default route. */
  const uip_ipaddr_t *parent = uip_ds6_defrt_choose();

  memset(&status, 0, sizeof(status));
  if(parent != NULL) {
    memcpy(status.parent, &parent->u8[8], sizeof(status.parent));
  }
  if(SPRIG_ROUTES_UNICAST) {
    read_prefix(status.prefix);
  }
  status.now_ms = now_ms();
  status.flags = NETSTACK_ROUTING.node_is_root() ? SPRIG_STATUS_ROOT : 0;
  sprig_node_handle_status(node, &status);
  return node;
}

sprig_node_t *
sprig_borrow(void)
{
  process_poll(owning_process);
  return lock();
}

sprig_node_t *
sprig_wake(void)
{
  process_poll(owning_process);
  return sprig_begin_turn();
}

void
sprig_start(struct process *owner)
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

  sprig_iid_from_link(config.iid, &linkaddr_node_addr);
  config.seed = random_rand();
  result = sprig_node_init(lock(), &config);
  if(result != SPRIG_OK) {
    LOG_ERR("cannot start: error %d\n", result);
    return;
  }
  owning_process = owner;
  process_start(owner, NULL);
  process_poll(owner);
}
