#include "sprig-cbfr.h"

#if SPRIG_WITH_CBFR

#include "lib/random.h"
#include "net/routing/routing.h"

#if ROUTING_CONF_RPL_CLASSIC
#include "net/routing/rpl-classic/rpl-private.h"
#define DIS_OUTPUT dis_output
#else
#include "net/routing/rpl-lite/rpl.h"
#define DIS_OUTPUT rpl_icmp6_dis_output
#endif

static void
ask_for_parent(void *unused)
{
  if(!NETSTACK_ROUTING.node_has_joined()) {
    DIS_OUTPUT(NULL);
  }
}

/* RPL waits up to 45 s to ask, which would be most of the time to be known. */
void
sprig_cbfr_init(void)
{
  static struct ctimer timer;

  ctimer_set(&timer, CLOCK_SECOND + random_rand() % CLOCK_SECOND,
             ask_for_parent, NULL);
}

#endif /* SPRIG_WITH_CBFR */
