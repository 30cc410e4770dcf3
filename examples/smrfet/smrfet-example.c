/*
 * Range-addressed multicast. Every mote has a kind and a temperature. Mote 1 is
 * the root, and sends to those of kind 2 or 3 that measure 22 to 27 degrees.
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
#define SEND_INTERVAL (10 * CLOCK_SECOND)

PROCESS(example_process, "SMRFET example");
AUTOSTART_PROCESSES(&example_process);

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
  static const sprig_range_t warm[] = { { "kind", 2, 3 }, { "temp", 22, 27 } };
  static struct simple_udp_connection connection;
  static struct etimer timer;
  static uip_ipaddr_t address;
  static uint8_t number;

  PROCESS_BEGIN();

  simple_udp_register(&connection, PORT, NULL, PORT, receive);

  /* Stand-ins for sensors. Set a feature again whenever its value changes. */
  if(sprig_feature_set("kind", 1 + (node_id & 3)) != SPRIG_OK ||
     sprig_feature_set("temp", 18 + (node_id & 15)) != SPRIG_OK ||
     sprig_address_build(&address, warm, 2) != SPRIG_OK) {
    LOG_ERR("bad feature or range\n");
    PROCESS_EXIT();
  }

  if(node_id == ROOT_ID) {
    NETSTACK_ROUTING.root_start();
    while(1) {
      etimer_set(&timer, SEND_INTERVAL);
      PROCESS_WAIT_EVENT_UNTIL(etimer_expired(&timer));
      number++;
      LOG_INFO("sending %u\n", number);
      simple_udp_sendto(&connection, &number, sizeof(number), &address);
    }
  }

  PROCESS_END();
}
