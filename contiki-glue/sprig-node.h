/*
 * The node's memory, and the only ways to it.
 *
 * The MAC's interrupt reads the node, so it must not run into another call on
 * it. Whoever gets the node from here has locked the interrupt out, until the
 * owning process next finishes a turn. No process can interrupt another, so by
 * then every call has returned. Do not keep the pointer across a yield.
 */
#ifndef SPRIG_NODE_H_
#define SPRIG_NODE_H_

#include "sprig-contiki.h"

/*
 * Waits in a process for a poll or a timer. The news that some process has
 * exited comes at once, perhaps while the stack is using its buffers.
 */
#define SPRIG_YIELD() PROCESS_YIELD_UNTIL(ev != PROCESS_EVENT_EXITED)

/* Sets up the node, and starts the process that owns it. */
void sprig_start(struct process *owner);

/* Returns the node, and gives its owner a turn once the stack is idle. */
sprig_node_t *sprig_borrow(void);

/* The same, with the node's time and parent up to date, as an event needs. */
sprig_node_t *sprig_wake(void);

/* For the owner: returns the node, up to date, and asks for no further turn. */
sprig_node_t *sprig_begin_turn(void);

#if SPRIG_WITH_ORPL
/* For the owner: lets the interrupt at the node again. */
void sprig_end_turn(void);

/* For the interrupt: returns the node, or NULL if it is locked out. */
sprig_node_t *sprig_borrow_if_free(void);
#else
#define sprig_end_turn()
#endif

#endif /* SPRIG_NODE_H_ */
