/*
 * Addresses that follow their motes. Mote 1 is the root. It learns each address
 * as it is given out, and calls the motes in turn, wherever they are.
 */
#include "contiki.h"
#include "net/ipv6/simple-udp.h"
#include "net/routing/routing.h"
#include "sprig-contiki.h"
#include "sys/node-id.h"

#include "sys/log.h"
#define LOG_MODULE "App"
#define LOG_LEVEL LOG_LEVEL_INFO

#define ROOT_ID 1
#define PORT 8765
#define SEND_INTERVAL (5 * CLOCK_SECOND)
#define MAX_MOTES 16

/* The root's list. The routers need none. */
static struct {
  linkaddr_t holder;
  uip_ipaddr_t address;
} motes[MAX_MOTES];
static uint8_t mote_count;

PROCESS(example_process, "Mobile Matrix example");
AUTOSTART_PROCESSES(&example_process);

static void
address_changed(const uip_ipaddr_t *address)
{
  if(address != NULL) {
    LOG_INFO("my address is ");
    LOG_INFO_6ADDR(address);
    LOG_INFO_("\n");
  }
}

/* A mote reports again after a reboot, perhaps with another address. */
static void
holder_learnt(const uip_ipaddr_t *address, const linkaddr_t *holder)
{
  uint8_t i = 0;

  while(i < mote_count && !linkaddr_cmp(&motes[i].holder, holder)) {
    i++;
  }
  if(i == MAX_MOTES) {
    LOG_WARN("too many motes\n");
    return;
  }
  mote_count += i == mote_count;
  linkaddr_copy(&motes[i].holder, holder);
  uip_ipaddr_copy(&motes[i].address, address);
  LOG_INFO_LLADDR(holder);
  LOG_INFO_(" holds ");
  LOG_INFO_6ADDR(address);
  LOG_INFO_("\n");
}

static void
receive(struct simple_udp_connection *connection, const uip_ipaddr_t *source,
        uint16_t source_port, const uip_ipaddr_t *destination,
        uint16_t destination_port, const uint8_t *data, uint16_t length)
{
  if(length == 1) {
    LOG_INFO("received %u\n", data[0]);
  }
}

PROCESS_THREAD(example_process, ev, data)
{
  static struct simple_udp_connection connection;
  static struct etimer timer;
  static uint8_t number;

  PROCESS_BEGIN();

  simple_udp_register(&connection, PORT, NULL, PORT, receive);
  sprig_on_address(address_changed);

  if(node_id == ROOT_ID) {
    sprig_on_holder(holder_learnt);
    NETSTACK_ROUTING.root_start();
    while(1) {
      etimer_set(&timer, SEND_INTERVAL);
      PROCESS_WAIT_EVENT_UNTIL(etimer_expired(&timer));
      if(mote_count != 0) {
        static uint8_t turn;
        turn = turn + 1 < mote_count ? turn + 1 : 0;
        number++;
        LOG_INFO("sending %u to ", number);
        LOG_INFO_6ADDR(&motes[turn].address);
        LOG_INFO_("\n");
        simple_udp_sendto(&connection, &number, sizeof(number),
                          &motes[turn].address);
      }
    }
  }

  PROCESS_END();
}
