/*
 * Unicast between radios that sleep. Every mote sends a numbered reading to the
 * root, mote 1, which confirms it. Each hop goes to the first neighbour that
 * wakes and offers progress.
 */
#include "contiki.h"
#include "lib/random.h"
#include "net/ipv6/simple-udp.h"
#include "net/routing/routing.h"
#include "sys/node-id.h"

#include "sys/log.h"
#define LOG_MODULE "App"
#define LOG_LEVEL LOG_LEVEL_INFO

#define ROOT_ID 1
#define PORT 8765
#define SEND_INTERVAL (30 * CLOCK_SECOND)

PROCESS(example_process, "ORPL example");
AUTOSTART_PROCESSES(&example_process);

static void
receive(struct simple_udp_connection *connection, const uip_ipaddr_t *source,
        uint16_t source_port, const uip_ipaddr_t *destination,
        uint16_t destination_port, const uint8_t *data, uint16_t length)
{
  if(length != 1) {
    return;
  }
  if(node_id == ROOT_ID) {
    /* Sending overwrites the packet that these point into. */
    uip_ipaddr_t mote = *source;
    uint8_t number = data[0];
    simple_udp_sendto(connection, &number, sizeof(number), &mote);
  } else {
    LOG_INFO("confirmed %u\n", data[0]);
  }
}

PROCESS_THREAD(example_process, ev, data)
{
  static struct simple_udp_connection connection;
  static struct etimer timer;
  static uint8_t number;
  uip_ipaddr_t root;

  PROCESS_BEGIN();

  simple_udp_register(&connection, PORT, NULL, PORT, receive);
  if(node_id == ROOT_ID) {
    NETSTACK_ROUTING.root_start();
  }

  while(1) {
    etimer_set(&timer, SEND_INTERVAL + random_rand() % SEND_INTERVAL);
    PROCESS_WAIT_EVENT_UNTIL(etimer_expired(&timer));
    if(node_id != ROOT_ID && NETSTACK_ROUTING.node_is_reachable() &&
       NETSTACK_ROUTING.get_root_ipaddr(&root)) {
      number++;
      LOG_INFO("sending %u\n", number);
      simple_udp_sendto(&connection, &number, sizeof(number), &root);
    }
  }

  PROCESS_END();
}
