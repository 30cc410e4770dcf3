/*
 * Service discovery and publish/subscribe. Every third mote is a printer. The
 * others look for the nearest, which replies by unicast. Mote 1 is the root. It
 * hears of each mote that joins, and of the temperatures in the network.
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
#define INTERVAL (60 * CLOCK_SECOND)
#define MAX_TEMPERATURES 16

enum { SERVICE_CLOCK, SERVICE_PRINTER };
enum { REQUEST, OFFER };

PROCESS(example_process, "CAEsAR example");
AUTOSTART_PROCESSES(&example_process);

static void
receive(struct simple_udp_connection *connection, const uip_ipaddr_t *source,
        uint16_t source_port, const uip_ipaddr_t *destination,
        uint16_t destination_port, const uint8_t *data, uint16_t length)
{
  if(length == 2 && data[0] == REQUEST) {
    const uint8_t offer[] = { OFFER, node_id };
    /* Sending overwrites the buffer that `source` points into. */
    const uip_ipaddr_t client = *source;
    simple_udp_sendto(connection, offer, sizeof(offer), &client);
  } else if(length == 2 && data[0] == OFFER) {
    LOG_INFO("printer %u\n", data[1]);
  }
}

static void
joined(const uip_ipaddr_t *address)
{
  LOG_INFO("joined ");
  LOG_INFO_6ADDR(address);
  LOG_INFO_("\n");
}

static void
changed(const char *name)
{
  int16_t values[MAX_TEMPERATURES];
  const sprig_result_t count = sprig_values(name, values, MAX_TEMPERATURES);

  LOG_INFO("%s now", name);
  for(int i = 0; i < MIN(count, MAX_TEMPERATURES); i++) {
    LOG_INFO_(" %d", values[i]);
  }
  LOG_INFO_("\n");
}

static void
start_root(void)
{
  static const sprig_parameter_t schema[] = {
    { "service", 0, 7, 1, SPRIG_PARAMETER_MULTI },
    { "temp", -20, 59, 5, SPRIG_PARAMETER_DYNAMIC },
  };
  static sprig_subscription_t subscription;

  if(sprig_schema_set(schema, 2) != SPRIG_OK) {
    LOG_ERR("bad schema\n");
  }
  sprig_subscribe(&subscription, "temp", changed);
  sprig_on_join(joined);
  NETSTACK_ROUTING.root_start();
}

PROCESS_THREAD(example_process, ev, data)
{
  static const sprig_range_t printers = { "service", SERVICE_PRINTER,
                                          SERVICE_PRINTER };
  static struct simple_udp_connection connection;
  static struct etimer timer;
  static uip_ipaddr_t any_printer;

  PROCESS_BEGIN();

  simple_udp_register(&connection, PORT, NULL, PORT, receive);
  if(node_id == ROOT_ID) {
    start_root();
  }

  /* A stand-in for a sensor. Set a feature again whenever its value changes. */
  if(sprig_feature_set("temp", 5 * (node_id & 7) - 10) != SPRIG_OK ||
     sprig_feature_add("service", SERVICE_CLOCK) != SPRIG_OK ||
     (node_id % 3 == 0 &&
      sprig_feature_add("service", SERVICE_PRINTER) != SPRIG_OK) ||
     sprig_address_build(&any_printer, &printers, 1) != SPRIG_OK ||
     sprig_address_anycast(&any_printer) != SPRIG_OK) {
    LOG_ERR("bad feature or range\n");
    PROCESS_EXIT();
  }

  while(1) {
    etimer_set(&timer, INTERVAL);
    PROCESS_WAIT_EVENT_UNTIL(etimer_expired(&timer));
    if(node_id % 3 != 0 && NETSTACK_ROUTING.node_is_reachable()) {
      const uint8_t request[] = { REQUEST, node_id };
      simple_udp_sendto(&connection, request, sizeof(request), &any_printer);
    }
  }

  PROCESS_END();
}
