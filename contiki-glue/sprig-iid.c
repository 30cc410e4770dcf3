#include "sprig-iid.h"

#include "net/ipv6/uip-ds6.h"

#include <string.h>

void
sprig_iid_from_link(uint8_t iid[8], const linkaddr_t *link_address)
{
  uip_ipaddr_t address;

  uip_ds6_set_addr_iid(&address, (const uip_lladdr_t *)link_address);
  memcpy(iid, &address.u8[8], 8);
}

void
sprig_iid_to_link(linkaddr_t *link_address, const uint8_t iid[8])
{
  uip_ipaddr_t address;

  memcpy(&address.u8[8], iid, 8);
  uip_ds6_set_lladdr_from_iid((uip_lladdr_t *)link_address, &address);
}
