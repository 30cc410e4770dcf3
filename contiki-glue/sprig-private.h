/* What the glue's files share. Not for applications. */
#ifndef SPRIG_PRIVATE_H_
#define SPRIG_PRIVATE_H_

#include "sprig-contiki.h"

#include "net/linkaddr.h"
#include "net/mac/mac.h"

#include <stdbool.h>

#ifdef SPRIG_CONF_LOG_LEVEL
#define SPRIG_LOG_LEVEL SPRIG_CONF_LOG_LEVEL
#else
#define SPRIG_LOG_LEVEL LOG_LEVEL_WARN
#endif

/* The node, for calls that only read. Events go through sprig_wake(). */
extern sprig_node_t *const sprig_node;

/*
 * Waits in a process for a poll or a timer. The news that some process has
 * exited comes at once, perhaps while the stack is using its buffers.
 */
#define SPRIG_YIELD() PROCESS_YIELD_UNTIL(ev != PROCESS_EVENT_EXITED)

/* Sets up the node and starts its process. */
void sprig_start(void);

/*
 * Brings the node's time and parent up to date, and returns it, ready for an
 * event. The node is polled once the stack is idle.
 */
sprig_node_t *sprig_wake(void);

/* Starts Sprig, and has the stack show it its packets. */
void sprig_ip_init(void);

/* Shows the node the outgoing packet. Returns whether the stack is to send it.
 */
bool sprig_ip_output(void);

/* Writes the interface identifier that belongs to a link address. */
void sprig_link_iid(uint8_t iid[8], const linkaddr_t *link_address);

/* Writes the link address that belongs to an interface identifier. */
void sprig_link_address(linkaddr_t *link_address, const uint8_t iid[8]);

/* Whether the stack's input came over the link, so that packetbuf fits it. */
#if SPRIG_WRAPS_NETWORK
extern bool sprig_from_link;
#else
#define sprig_from_link true
#endif

/* Sends the packet in uip_buf, and gives the node the link's result. */
void sprig_link_send(const sprig_packet_t *packet);

/* Who is to learn the fate of a frame. */
typedef struct {
  mac_callback_t callback;
  void *argument;
} sprig_sender_t;

/* Steps in, if the frame in packetbuf is a part of sprig_link_send()'s. */
void sprig_link_follow(sprig_sender_t *sender);

/* Tells the application what has changed in the context. */
void sprig_caesar_notify(void);

/* Tells the application of the join report in uip_buf. */
void sprig_caesar_joined(void);

/* Gives the stack the address that the node holds, and tells the application.
 */
void sprig_matrix_update_address(void);

/* Tells the application of the address report in uip_buf. */
void sprig_matrix_reported(void);

#define SPRIG_COUNTERS (SPRIG_COUNTER_UNSTAMPED + 1)
#define SPRIG_COUNTER_NAME_BYTES sizeof("undelivered")

/* What the log and the shell call each counter. */
extern const char sprig_counter_names[SPRIG_COUNTERS][SPRIG_COUNTER_NAME_BYTES];

/* Logs the counters that have risen. */
void sprig_log_poll(void);

/* Adds the `sprig` command to the shell. */
void sprig_shell_register(void);

/* The packet that the stack is sending for sprig_link_send(), if any. */
extern const sprig_packet_t *sprig_link_sending;

/* From sprig_wake() until the node has been polled, interrupts keep off it. */
extern volatile bool sprig_node_in_use;

/* Has RPL ask for a parent soon after boot. */
void sprig_cbfr_init(void);

#endif /* SPRIG_PRIVATE_H_ */
