#include "sprig-process.h"

#include "sprig-caesar.h"
#include "sprig-link.h"
#include "sprig-log.h"
#include "sprig-matrix.h"
#include "sprig-node.h"
#include "sprig-shell.h"

#include "net/ipv6/uip-ds6.h"
#include "net/routing/routing.h"

#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-private.h"
#define DIS_OUTPUT dis_output
#else
#include "net/routing/rpl-lite/rpl.h"
#define DIS_OUTPUT rpl_icmp6_dis_output
#endif

/* Contiki-NG announces no change to the list of joined groups. */
#define GROUP_POLL_INTERVAL (2 * CLOCK_SECOND)
#define GROUP_SLOTS (UIP_DS6_MADDR_NB)

PROCESS(sprig_process, "Sprig");

void (*sprig_process_after_poll)(sprig_node_t *node);

static void
update_groups(sprig_node_t *node)
{
  const uint8_t *groups[GROUP_SLOTS];

  for(unsigned i = 0; i < GROUP_SLOTS; i++) {
    const uip_ds6_maddr_t *group = &uip_ds6_if.maddr_list[i];
    groups[i] = group->isused ? group->ipaddr.u8 : NULL;
  }
  sprig_node_handle_groups(node, groups, GROUP_SLOTS);
}

/* Does what the node asks of RPL. */
static void
tend_tree(sprig_node_t *node)
{
  sprig_result_t request = sprig_node_poll_tree(node);

  if(request == SPRIG_TREE_SOLICIT) {
    DIS_OUTPUT(NULL);
  } else if(request == SPRIG_TREE_REPAIR) {
    NETSTACK_ROUTING.local_repair("loop");
    /* The parent may be gone now. */
    process_poll(&sprig_process);
  }
}

/* Returns the clock ticks until the next turn is due. */
static clock_time_t
take_turn(sprig_node_t *node)
{
  sprig_packet_t packet;
  clock_time_t wait;

  if(SPRIG_ROUTES_GROUPS) {
    update_groups(node);
  }
#if SPRIG_WITH_MATRIX
  sprig_matrix_update_address(node);
#endif
  packet.data = uip_buf;
  packet.length = UIP_BUFSIZE;
  if(sprig_node_poll(node, &packet) > 0) {
    sprig_link_send(&packet);
  }
  tend_tree(node);
#if SPRIG_HAS_SCHEMA
  sprig_caesar_notify(node);
#endif
  sprig_log_poll(node);
  if(sprig_process_after_poll != NULL) {
    sprig_process_after_poll(node);
  }
  /* Dividing by 1,024 wakes the node a little early, which is harmless. */
  wait = 1 + ((uint32_t)sprig_node_deadline(node) * CLOCK_SECOND >> 10);
  return MIN(wait, GROUP_POLL_INTERVAL);
}

PROCESS_THREAD(sprig_process, ev, data)
{
  static struct etimer timer;

  PROCESS_BEGIN();
#if BUILD_WITH_SHELL
  /* The shell starts after the stack, and then clears its list of commands. */
  SPRIG_YIELD();
  sprig_shell_register();
  process_poll(&sprig_process);
#endif
  while(1) {
    SPRIG_YIELD();
    etimer_set(&timer, take_turn(sprig_begin_turn()));
    sprig_end_turn();
  }
  PROCESS_END();
}
