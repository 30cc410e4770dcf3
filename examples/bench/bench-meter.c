/* Describes the firmware, counts its IP packets and adds up its routing state.
 */
#include "bench.h"

#include "net/ipv6/multicast/uip-mcast6.h"
#include "net/ipv6/uip-ds6-route.h"
#include "net/ipv6/uip-ds6.h"
#include "net/ipv6/uip-sr.h"
#include "net/ipv6/uipbuf.h"
#include "net/nbr-table.h"
#include "net/netstack.h"
#include "net/queuebuf.h"
#include "sys/energest.h"
#include "sys/int-master.h"

#if ROUTING_CONF_RPL_LITE
#include "net/routing/rpl-lite/rpl.h"
#define RPL_NAME "lite"
#elif ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl.h"
#define RPL_NAME "classic"
#else
#error "The bench application needs RPL Lite or RPL Classic"
#endif

#if BUILD_WITH_SPRIG
#include "sprig-contiki.h"
#endif
#if BENCH_CONF_MPL
#include "lib/trickle-timer.h"
#endif

#include <stdio.h>

#if BUILD_WITH_ORCHESTRA
#define MAC_NAME "orchestra"
#elif MAC_CONF_WITH_TSCH
#define MAC_NAME "tsch"
#elif MAC_CONF_WITH_CSMA
#define MAC_NAME "csma"
#elif SPRIG_WITH_ORPL
#define MAC_NAME "lpl"
#else
#define MAC_NAME "other"
#endif

#define QUOTE(words) #words
#define EXPAND_AND_QUOTE(macro) QUOTE(macro)

#if SPRIG_WITH_SMRFET
#define GROUP_PREFIX "smrfet+"
#elif SPRIG_WITH_CAESAR_GROUPS
#define GROUP_PREFIX "caesar-groups+"
#else
#define GROUP_PREFIX ""
#endif

/* CBFR's other modes are schemes of their own to the `sprig` command. */
#if SPRIG_WITH_CBFR && SPRIG_CONF_CBFR_MODE == SPRIG_CBFR_PAPER
#define SCHEME_NAMES GROUP_PREFIX "cbfr-paper"
#elif SPRIG_WITH_CBFR && SPRIG_CONF_CBFR_MODE == SPRIG_CBFR_FLOOD
#define SCHEME_NAMES GROUP_PREFIX "flood"
#else
#define SCHEME_NAMES EXPAND_AND_QUOTE(SPRIG_SCHEME_NAMES)
#endif

/*
 * `sprig cooja` finds this line in the firmware file, and so refuses a wrong
 * firmware before it starts a simulation. It must stay one string.
 */
static const char firmware[] =
    "bench firmware version=1 rpl=" RPL_NAME " mac=" MAC_NAME
#if BUILD_WITH_SPRIG
    " scheme=" SCHEME_NAMES
#endif
#if BENCH_CONF_SMRF
    " scheme=smrf"
#endif
#if BENCH_CONF_MPL
    " scheme=mpl"
#endif
#if RPL_MOP_DEFAULT != RPL_MOP_NO_DOWNWARD_ROUTES
    " scheme=rpl-" RPL_NAME
#endif
#if BUILD_WITH_SPRIG && SPRIG_CONF_BROADCAST
    " broadcast=1"
#endif
    ;

static uint32_t data_tx;
static uint32_t control_tx;
static uint32_t update_tx;

/* The control messages in which a node tells its parent of its subtree. */
#define SPRIG_ICMP_TYPE 200
#define CODE_RANGE_SUMMARY 1
#define CODE_CONTEXT_UPDATE 2

/* A memory pool spends one flag on each entry. */
#define POOL_BYTES(type, count) \
  ((unsigned long)(count) * (sizeof(type) + sizeof(bool)))

/* All RAM reserved for routing tables and filters, whether in use or not. */
static unsigned long
state_bytes(void)
{
  unsigned long bytes = POOL_BYTES(uip_sr_node_t, UIP_SR_LINK_NUM);
#if UIP_MAX_ROUTES != 0
  bytes += POOL_BYTES(uip_ds6_route_t, UIP_DS6_ROUTE_NB);
  bytes += POOL_BYTES(struct uip_ds6_route_neighbor_route, UIP_DS6_ROUTE_NB);
  bytes +=
      NBR_TABLE_MAX_NEIGHBORS * sizeof(struct uip_ds6_route_neighbor_routes);
#endif
#if RPL_WITH_MULTICAST && defined(UIP_MCAST6_ROUTE_CONF_ROUTES)
  bytes += POOL_BYTES(uip_mcast6_route_t, UIP_MCAST6_ROUTE_CONF_ROUTES);
#elif RPL_WITH_MULTICAST
  bytes += POOL_BYTES(uip_mcast6_route_t, 1);
#endif
#if BENCH_CONF_MPL
  /* MPL's types are private, so this is a lower bound. Its message set is a
   * packet queue. */
  bytes += MPL_DOMAIN_SET_SIZE *
           (2 * sizeof(uip_ipaddr_t) + sizeof(struct trickle_timer));
  bytes += MPL_SEED_SET_SIZE * (sizeof(uip_ipaddr_t) + 3 * sizeof(void *));
#endif
#if BUILD_WITH_SPRIG
  bytes += SPRIG_STATE_BYTES;
#endif
#if BUILD_WITH_SPRIG && SPRIG_WITH_ORPL
  /* Link estimates are left out, as they are for RPL. */
  bytes -= SPRIG_CONF_ORPL_NEIGHBOURS * SPRIG_ORPL_LINK_BYTES;
#endif
  return bytes;
}

/* Sprig's processor runs first and swallows what it queues, so each link copy
 * passes once. */
static enum netstack_ip_action
count_output(const linkaddr_t *next_hop)
{
  uint8_t protocol = UIP_PROTO_NONE;
  const uint8_t *header = uipbuf_get_last_header(uip_buf, uip_len, &protocol);

  if(header != NULL && protocol == UIP_PROTO_ICMP6) {
    control_tx++;
    if(header[0] == SPRIG_ICMP_TYPE &&
       (header[1] == CODE_RANGE_SUMMARY || header[1] == CODE_CONTEXT_UPDATE)) {
      update_tx++;
    }
  } else {
    data_tx++;
  }
  return NETSTACK_IP_PROCESS;
}

void
bench_meter_init(void)
{
  static struct netstack_ip_packet_processor counter = { .process_output =
                                                             count_output };

  netstack_ip_packet_processor_add(&counter);
}

void
bench_meter_tick(void)
{
#if ENERGEST_CONF_ON
  /* A MAC may switch the radio from an interrupt. */
  int_master_status_t interrupts = int_master_read_and_disable();
  energest_flush();
  int_master_status_set(interrupts);
#endif
}

void
bench_meter_print_firmware(void)
{
  printf("%s\n", firmware);
}

void
bench_meter_print_settings(void)
{
  printf("bench settings neighbours=%u queue_buffers=%u\n",
         (unsigned)NBR_TABLE_MAX_NEIGHBORS, (unsigned)QUEUEBUF_NUM);
}

/* The last 16 bits of a link-local address are enough to draw the tree. */
static void
print_link(const char *key, const uip_ipaddr_t *address)
{
  if(address != NULL) {
    printf("%s=%u", key, uip_ntohs(address->u16[7]));
  }
}

void
bench_meter_print_stats(void)
{
#if SPRIG_WITH_MATRIX
  sprig_matrix_status_t status;

  sprig_mobility(&status);
  printf("bench matrix state=%u entries=%u peak_entries=%u overflows=%u "
         "searches=%u\n",
         status.state, status.entries, status.peak_entries,
         sprig_counter(SPRIG_COUNTER_OVERFLOW),
         sprig_counter(SPRIG_COUNTER_SEARCH));
#endif
  printf("bench stats data_tx=%lu control_tx=%lu state_bytes=%lu update_tx=%lu",
         (unsigned long)data_tx, (unsigned long)control_tx, state_bytes(),
         (unsigned long)update_tx);
  print_link(" link", &uip_ds6_get_link_local(-1)->ipaddr);
  print_link(" parent", uip_ds6_defrt_choose());
#if BUILD_WITH_SPRIG
  printf(" dropped=%u", sprig_counter(SPRIG_COUNTER_DROPPED));
#endif
#if ENERGEST_CONF_ON
  bench_meter_tick();
  uint64_t radio = energest_type_time(ENERGEST_TYPE_LISTEN) +
                   energest_type_time(ENERGEST_TYPE_TRANSMIT);
  printf(" radio_ms=%lu uptime_ms=%lu",
         (unsigned long)(radio * 1000 / ENERGEST_SECOND),
         (unsigned long)((uint64_t)clock_time() * 1000 / CLOCK_SECOND));
#endif
  printf("\n");
}
