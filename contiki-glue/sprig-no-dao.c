/*
 * RPL Lite links its DAOs and its table of source routes even in a mode that
 * has no downward routes. The linker's --wrap option sends its calls here, and
 * what nothing calls is left out. That saves about 1 KB of flash.
 */
#include "contiki.h"

#if SPRIG_WRAPS_DAO

#include "net/routing/rpl-lite/rpl.h"

#include "sprig-log-module.h"

void __real_rpl_timers_schedule_dao(void);
void __real_rpl_icmp6_dao_output(uint8_t lifetime);
void __real_rpl_process_dao(uip_ipaddr_t *from, rpl_dao_t *dao);
void __real_uip_sr_periodic(unsigned seconds);
void __real_uip_sr_free_all(void);

void
__wrap_rpl_timers_schedule_dao(void)
{
  if(!SPRIG_TREE_ONLY) {
    __real_rpl_timers_schedule_dao();
  } else if(curr_instance.mop != RPL_MOP_NO_DOWNWARD_ROUTES &&
            curr_instance.dag.state == DAG_JOINED) {
    /* Under a root in another mode, the node would wait to be acknowledged. */
    curr_instance.dag.state = DAG_REACHABLE;
    rpl_timers_dio_reset("Reachable");
    LOG_WARN("no DAOs: set RPL_CONF_WITH_NON_STORING\n");
  }
}

void
__wrap_rpl_icmp6_dao_output(uint8_t lifetime)
{
  if(!SPRIG_TREE_ONLY) {
    __real_rpl_icmp6_dao_output(lifetime);
  }
}

void
__wrap_rpl_process_dao(uip_ipaddr_t *from, rpl_dao_t *dao)
{
  if(!SPRIG_TREE_ONLY) {
    __real_rpl_process_dao(from, dao);
  }
}

void
__wrap_uip_sr_periodic(unsigned seconds)
{
  if(!SPRIG_TREE_ONLY) {
    __real_uip_sr_periodic(seconds);
  }
}

void
__wrap_uip_sr_free_all(void)
{
  if(!SPRIG_TREE_ONLY) {
    __real_uip_sr_free_all();
  }
}

#endif /* SPRIG_WRAPS_DAO */
