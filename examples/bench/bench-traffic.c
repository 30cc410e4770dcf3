/*
 * Sends and reports numbered UDP messages. A payload is its kind, its number
 * in four big-endian bytes, and a filler that the receiver checks.
 */
#include "bench.h"

#include "net/ipv6/simple-udp.h"

#include <stdio.h>

#define PORT 5678

static struct simple_udp_connection connection;
static uint8_t payload[BENCH_PAYLOAD_MAX];
static uint16_t payload_size = 16;

static uint8_t
filler(uint32_t number, uint16_t offset)
{
  return (uint8_t)(number + offset);
}

static void
transmit(bench_kind_t kind, uint32_t number, uint16_t size,
         const uip_ipaddr_t *to)
{
  payload[0] = kind;
  payload[1] = (uint8_t)(number >> 24);
  payload[2] = (uint8_t)(number >> 16);
  payload[3] = (uint8_t)(number >> 8);
  payload[4] = (uint8_t)number;
  for(uint16_t i = BENCH_PAYLOAD_MIN; i < size; i++) {
    payload[i] = filler(number, i);
  }
  simple_udp_sendto(&connection, payload, size, to);
}

static bool
decode(const uint8_t *data, uint16_t size, uint32_t *number)
{
  if(size < BENCH_PAYLOAD_MIN || size > BENCH_PAYLOAD_MAX ||
     data[0] > BENCH_REPLY) {
    return false;
  }
  *number = 0;
  for(uint16_t i = 1; i < BENCH_PAYLOAD_MIN; i++) {
    *number = *number << 8 | data[i];
  }
  for(uint16_t i = BENCH_PAYLOAD_MIN; i < size; i++) {
    if(data[i] != filler(*number, i)) {
      return false;
    }
  }
  return true;
}

static void
receive(struct simple_udp_connection *c, const uip_ipaddr_t *from,
        uint16_t from_port, const uip_ipaddr_t *to, uint16_t to_port,
        const uint8_t *data, uint16_t size)
{
  static const char *const events[] = { "recv", "request", "reply" };
  uint32_t number;

  if(!decode(data, size, &number)) {
    printf("bench corrupt %u\n", size);
    return;
  }
  printf("bench %s %lu %u\n", events[data[0]], (unsigned long)number, size);
  if(data[0] == BENCH_REQUEST) {
    /* `from` points into the packet buffer, which the reply overwrites. */
    uip_ipaddr_t requester;
    uip_ipaddr_copy(&requester, from);
    transmit(BENCH_REPLY, number, size, &requester);
  }
}

void
bench_traffic_init(void)
{
  simple_udp_register(&connection, PORT, NULL, PORT, receive);
}

void
bench_traffic_set_size(uint16_t size)
{
  payload_size = size;
}

uint16_t
bench_traffic_size(void)
{
  return payload_size;
}

void
bench_traffic_send(bench_kind_t kind, uint32_t number, const uip_ipaddr_t *to)
{
  printf("bench sent %lu\n", (unsigned long)number);
  transmit(kind, number, payload_size, to);
}
