#include "sprig-network.h"

#if SPRIG_WRAPS_NETWORK

#include "net/ipv6/sicslowpan.h"
#include "net/mac/csma/csma-security.h"
#include "net/mac/llsec802154.h"
#include "net/netstack.h"
#include "net/packetbuf.h"

bool sprig_from_link;

static void
network_init(void)
{
  sicslowpan_driver.init();
}

static void
network_input(void)
{
#if LLSEC802154_ENABLED && MAC_CONF_WITH_CSMA
  /* By default CSMA checks only the frames that claim to be secured. */
  if(packetbuf_attr(PACKETBUF_ATTR_SECURITY_LEVEL) !=
     CSMA_LLSEC_SECURITY_LEVEL) {
    return;
  }
#endif
  sprig_from_link = true;
  sicslowpan_driver.input();
  sprig_from_link = false;
}

static uint8_t
network_output(const linkaddr_t *receiver)
{
  return sicslowpan_driver.output(receiver);
}

const struct network_driver sprig_network_driver = {
  .name = "sicslowpan",
  .init = network_init,
  .input = network_input,
  .output = network_output,
};

#endif /* SPRIG_WRAPS_NETWORK */
