/*
 * The low-power-listening MAC as a Contiki-NG driver. The library makes every
 * decision; this file works the radio, the timers and packetbuf.
 *
 * Steps run in the rtimer's interrupt. Only one rtimer can be pending, and it
 * cannot be moved, so the long rests are left to an etimer, which a send can
 * cut short.
 */
#include "contiki.h"

#if SPRIG_WITH_ORPL

#include "sprig-iid.h"
#include "sprig-link.h"
#include "sprig-lpl-security.h"
#include "sprig-node.h"
#include "sprig-orpl-settings.h"

#include "lib/random.h"
#include "net/netstack.h"
#include "net/packetbuf.h"
#include "net/queuebuf.h"
#include "net/routing/routing.h"
#include "sys/int-master.h"

#include <string.h>

#include "sprig-log-module.h"

#define FROM_MICROSECONDS(time) ((time)*512UL / 15625)
/* An rtimer that is set for the past may never fire. */
#define MIN_RTIMER_TICKS (RTIMER_GUARD_TIME + 1)

static union {
  void *alignment;
  uint8_t bytes[SPRIG_MAC_FIXED_BYTES +
                SPRIG_CONF_LPL_FRAMES * SPRIG_MAC_FRAME_BYTES];
} memory;
static sprig_mac_t *const mac = (sprig_mac_t *)&memory;

/* In one struct, as each lone variable costs flash for its address. */
static struct {
  /* No rtimer is pending, so the process takes the next step, after `rest`. */
  volatile uint16_t rest;
  volatile bool resting;
  bool enabled, radio_is_on, awake;
  struct etimer rest_timer;
  struct rtimer step_timer;
  sprig_sender_t senders[SPRIG_CONF_LPL_FRAMES];
} driver;

PROCESS(sprig_lpl_process, "Sprig MAC");

static uint16_t
to_ticks(rtimer_clock_t time)
{
  if(RTIMER_SECOND == SPRIG_MAC_SECOND) {
    return time;
  }
  return (uint64_t)time * SPRIG_MAC_SECOND / RTIMER_SECOND;
}

static void
set_radio(bool on)
{
  if(on != driver.radio_is_on) {
    driver.radio_is_on = on;
    if(on) {
      NETSTACK_RADIO.on();
    } else {
      NETSTACK_RADIO.off();
    }
  }
}

static void
sense(sprig_radio_t *radio, uint8_t *buffer)
{
  if(NETSTACK_RADIO.receiving_packet() || !NETSTACK_RADIO.channel_clear()) {
    radio->flags |= SPRIG_RADIO_BUSY;
  }
  if(NETSTACK_RADIO.pending_packet()) {
    radio->length = NETSTACK_RADIO.read(buffer, PACKETBUF_SIZE);
  }
}

static void step(struct rtimer *unused, void *argument);

static void
schedule(rtimer_clock_t time)
{
  /* An interrupt between reading the clock and setting it would lose a step. */
  int_master_status_t interrupts = int_master_read_and_disable();
  rtimer_clock_t soonest = RTIMER_NOW() + MIN_RTIMER_TICKS;

  rtimer_set(&driver.step_timer,
             RTIMER_CLOCK_LT(time, soonest) ? soonest : time, 0, step, NULL);
  int_master_status_set(interrupts);
}

static void
step(struct rtimer *unused, void *argument)
{
  static uint8_t buffer[PACKETBUF_SIZE];
  sprig_radio_t radio;
  sprig_result_t action = SPRIG_MAC_LISTEN;
  rtimer_clock_t began;

  do {
    /* Actions count from here, so that a slow CPU does not stretch them. */
    began = RTIMER_NOW();
    radio.data = buffer;
    radio.length = 0;
    radio.flags = driver.awake ? SPRIG_RADIO_AWAKE : 0;
    radio.ticks = to_ticks(began);
    /* Straight after sending, a radio would block until it can hear again. */
    if(driver.radio_is_on && action != SPRIG_MAC_TRANSMIT) {
      sense(&radio, buffer);
    }
    action = sprig_mac_step(
        mac, &radio, SPRIG_ROUTES_UNICAST ? sprig_borrow_if_free() : NULL);
    if(radio.flags & SPRIG_RADIO_EVENT) {
      process_poll(&sprig_lpl_process);
    }
    set_radio(driver.enabled && action >= SPRIG_MAC_LISTEN);
    if(action == SPRIG_MAC_TRANSMIT && driver.enabled) {
      NETSTACK_RADIO.send(radio.data, radio.length);
    }
  } while(action == SPRIG_MAC_TRANSMIT);

  if(action == SPRIG_MAC_REST) {
    driver.rest = radio.ticks;
    driver.resting = true;
    process_poll(&sprig_lpl_process);
  } else {
    schedule(began + (uint32_t)radio.ticks * RTIMER_SECOND / SPRIG_MAC_SECOND);
  }
}

static void
set_address(uint8_t type, const uint8_t iid[8])
{
  linkaddr_t link_address;

  sprig_iid_to_link(&link_address, iid);
  packetbuf_set_addr(type, &link_address);
}

/* Gives the stack the next event, and returns whether there was one. */
static bool
deliver(void)
{
  static const uint8_t statuses[] = { MAC_TX_OK, MAC_TX_NOACK,
                                      MAC_TX_COLLISION };
  sprig_frame_t frame;
  sprig_result_t event;
  int_master_status_t interrupts;

  packetbuf_clear();
  frame.data = packetbuf_dataptr();
  frame.length = PACKETBUF_SIZE;
  interrupts = int_master_read_and_disable();
  event = sprig_mac_poll(mac, &frame);
  int_master_status_set(interrupts);

  if(event >= SPRIG_MAC_SENT) {
    if((frame.peer[0] & frame.peer[7]) != 0xff) {
      set_address(PACKETBUF_ADDR_RECEIVER, frame.peer);
    }
    mac_call_sent_callback(driver.senders[frame.slot].callback,
                           driver.senders[frame.slot].argument,
                           statuses[event - SPRIG_MAC_SENT], frame.rounds);
  } else if(SPRIG_ROUTES_UNICAST && event == SPRIG_MAC_ACKED) {
    sprig_link_acked(frame.peer);
    sprig_orpl_handle_ack(sprig_wake(), frame.peer);
  } else if(event > 0) {
    packetbuf_set_datalen(frame.length);
    set_address(PACKETBUF_ADDR_SENDER, frame.peer);
    if(event == SPRIG_MAC_RECEIVED_UNICAST) {
      packetbuf_set_addr(PACKETBUF_ADDR_RECEIVER, &linkaddr_node_addr);
    }
    if(sprig_lpl_open()) {
      NETSTACK_NETWORK.input();
    } else {
      LOG_INFO("frame refused: not authentic\n");
    }
  }
  return event > 0;
}

PROCESS_THREAD(sprig_lpl_process, ev, data)
{
  PROCESS_BEGIN();
  while(1) {
    SPRIG_YIELD();
    while(deliver()) {
    }
    driver.awake = SPRIG_CONF_LPL_ROOT_AWAKE && NETSTACK_ROUTING.node_is_root();
    if(driver.resting && driver.rest == 0 &&
       etimer_expired(&driver.rest_timer)) {
      driver.resting = false;
      step(NULL, NULL);
    }
    if(driver.resting && driver.rest != 0) {
      etimer_set(&driver.rest_timer, 1 + ((uint32_t)(driver.rest - 1) *
                                          CLOCK_SECOND / SPRIG_MAC_SECOND));
      driver.rest = 0;
    }
  }
  PROCESS_END();
}

static void
lpl_send(mac_callback_t callback, void *argument)
{
  sprig_sender_t sender = { callback, argument };
  sprig_frame_t frame;
  sprig_node_t *node = NULL;
  sprig_result_t slot;
  int_master_status_t interrupts;

  sprig_lpl_seal();
  frame.data = packetbuf_dataptr();
  frame.length = packetbuf_datalen();
  memset(frame.peer, 0xff, sizeof(frame.peer));
  if(!packetbuf_holds_broadcast()) {
    sprig_iid_from_link(frame.peer, packetbuf_addr(PACKETBUF_ADDR_RECEIVER));
  }
  if(SPRIG_ROUTES_UNICAST && sprig_link_sending != NULL) {
    sprig_link_follow(&sender);
    node = sprig_borrow();
    memcpy(frame.peer, sprig_link_sending->peer, sizeof(frame.peer));
  }
  interrupts = int_master_read_and_disable();
  slot = sprig_mac_send(mac, &frame, node);
  if(driver.resting) {
    driver.rest = 0;
  }
  int_master_status_set(interrupts);
  if(slot < 0) {
    LOG_INFO("frame refused: error %d\n", slot);
    mac_call_sent_callback(
        sender.callback, sender.argument,
        slot == SPRIG_ERROR_QUEUE_FULL ? MAC_TX_QUEUE_FULL : MAC_TX_ERR, 0);
    return;
  }
  driver.senders[slot] = sender;
  etimer_stop(&driver.rest_timer);
  process_poll(&sprig_lpl_process);
}

static void
lpl_init(void)
{
  sprig_mac_config_t config = {
    .frames = SPRIG_CONF_LPL_FRAMES,
    .seed = random_rand(),
    .now = to_ticks(RTIMER_NOW()),
    .pan = sprig_lpl_security_init(),
    .period = FROM_MICROSECONDS(SPRIG_CONF_LPL_PERIOD_MS * 1000UL),
    .gap = 1 + FROM_MICROSECONDS(SPRIG_CONF_LPL_GAP_US),
  };

  sprig_iid_from_link(config.iid, &linkaddr_node_addr);
  if(NETSTACK_RADIO.set_value(RADIO_PARAM_RX_MODE, RADIO_RX_MODE_POLL_MODE) !=
         RADIO_RESULT_OK ||
     NETSTACK_RADIO.set_value(RADIO_PARAM_TX_MODE, 0) != RADIO_RESULT_OK ||
     sprig_mac_init(mac, &config) != SPRIG_OK) {
    LOG_ERR("cannot poll the radio\n");
    return;
  }
  NETSTACK_RADIO.off();
  driver.enabled = true;
  driver.resting = true;
  process_start(&sprig_lpl_process, NULL);
  process_poll(&sprig_lpl_process);
}

/* The radio is polled, so it never calls this. */
static void
lpl_input(void)
{
}

static int
lpl_on(void)
{
  driver.enabled = true;
  return 1;
}

static int
lpl_off(void)
{
  driver.enabled = false;
  return 1;
}

static int
lpl_max_payload(void)
{
  return SPRIG_MAC_MAX_PAYLOAD - SPRIG_LPL_SECURITY_BYTES;
}

const struct mac_driver sprig_lpl_driver = {
  .name = "Sprig LPL",
  .init = lpl_init,
  .send = lpl_send,
  .input = lpl_input,
  .on = lpl_on,
  .off = lpl_off,
  .max_payload = lpl_max_payload,
};

#endif /* SPRIG_WITH_ORPL */
