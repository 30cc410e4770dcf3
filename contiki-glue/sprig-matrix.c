#include "sprig-matrix.h"

#include "sprig-iid.h"
#include "sprig-node.h"

#if SPRIG_WITH_MATRIX

#include "net/ipv6/uip-ds6.h"

#include <string.h>

#include "sprig-log-module.h"

static void (*address_callback)(const uip_ipaddr_t *address);
static void (*holder_callback)(const uip_ipaddr_t *address,
                               const linkaddr_t *holder);

/* The stack's entry for the address that the node holds. */
static uip_ds6_addr_t *held;

void
sprig_on_address(void (*changed)(const uip_ipaddr_t *address))
{
  address_callback = changed;
}

void
sprig_on_holder(void (*learnt)(const uip_ipaddr_t *address,
                               const linkaddr_t *holder))
{
  holder_callback = learnt;
}

sprig_result_t
sprig_identify(const uip_ipaddr_t *address)
{
  return sprig_matrix_identify(sprig_wake(), (const uint8_t *)address);
}

sprig_result_t
sprig_mobility(sprig_matrix_status_t *status)
{
  return sprig_matrix_status(sprig_borrow(), status);
}

/*
 * The stack takes its source from the preferred addresses. RPL may add its own
 * again at any time, and nothing announces that.
 */
static void
set_others(uint8_t state)
{
  for(unsigned i = 0; i < UIP_DS6_ADDR_NB; i++) {
    uip_ds6_addr_t *other = &uip_ds6_if.addr_list[i];
    if(other != held && !uip_is_addr_linklocal(&other->ipaddr)) {
      other->state = state;
    }
  }
}

static void
add_address(uip_ipaddr_t *address)
{
  static bool warned;

  held = uip_ds6_addr_add(address, 0, ADDR_MANUAL);
  if(held == NULL && !warned) {
    LOG_WARN("no room for the address: raise UIP_CONF_DS6_ADDR_NBU\n");
  }
  warned = held == NULL;
  if(held == NULL) {
    return;
  }
  /* No neighbour solicits it, and its group would take the last free slot. */
  uip_ipaddr_t group;
  uip_create_solicited_node(address, &group);
  uip_ds6_maddr_rm(uip_ds6_maddr_lookup(&group));
  held->state = ADDR_PREFERRED;
}

void
sprig_matrix_update_address(sprig_node_t *node)
{
  const uip_ds6_addr_t *before = held;
  sprig_matrix_status_t status;
  uip_ipaddr_t address;

  sprig_matrix_status(node, &status);
  memcpy(&address, status.address, sizeof(address));
  if(held != NULL && !uip_ipaddr_cmp(&held->ipaddr, &address)) {
    uip_ds6_addr_rm(held);
    held = NULL;
    set_others(ADDR_PREFERRED);
  } else if(held == NULL && status.first != 0 && address.u8[0] != 0) {
    add_address(&address);
  }
  if(held != NULL) {
    set_others(ADDR_DEPRECATED);
  }
  if(held != before && address_callback != NULL) {
    address_callback(held != NULL ? &address : NULL);
  }
}

void
sprig_matrix_reported(void)
{
  /* The callback may send, which overwrites uip_buf. */
  uip_ipaddr_t address = UIP_IP_BUF->srcipaddr;
  linkaddr_t holder;

  sprig_iid_to_link(&holder, &uip_buf[SPRIG_MATRIX_HOLDER_OFFSET]);
  LOG_INFO("address ");
  LOG_INFO_6ADDR(&address);
  LOG_INFO_(" is held by ");
  LOG_INFO_LLADDR(&holder);
  LOG_INFO_("\n");
  if(holder_callback != NULL) {
    holder_callback(&address, &holder);
  }
}

#endif /* SPRIG_WITH_MATRIX */
