/* Back-pressure: tells the application when the node's queue has room. */
#include "sprig-contiki.h"
#include "sprig-node.h"
#include "sprig-process.h"

#include "lib/list.h"

/* In the order of their asking, so that short datagrams starve no long one. */
LIST(waiters);

static sprig_result_t
has_room(sprig_node_t *node, uint16_t payload_bytes)
{
  if(payload_bytes > UIP_BUFSIZE - UIP_IPUDPH_LEN) {
    return SPRIG_ERROR_TOO_SMALL;
  }
  return sprig_node_has_room(node, UIP_IPUDPH_LEN + payload_bytes);
}

/* One waiter a turn: its callback may use the room up, or ask again at once. */
static void
serve_waiter(sprig_node_t *node)
{
  sprig_waiter_t *waiter = list_head(waiters);

  if(waiter != NULL && has_room(node, waiter->payload_bytes) > 0) {
    struct process *client = waiter->client;

    sprig_cancel_wait(waiter);
    PROCESS_CONTEXT_BEGIN(client);
    waiter->ready(waiter);
    PROCESS_CONTEXT_END(client);
  }
}

bool
sprig_can_send(uint16_t payload_bytes)
{
  return has_room(sprig_borrow(), payload_bytes) > 0;
}

sprig_result_t
sprig_wait_to_send(sprig_waiter_t *waiter, uint16_t payload_bytes,
                   void (*ready)(sprig_waiter_t *waiter))
{
  sprig_result_t result = waiter == NULL || ready == NULL
                              ? SPRIG_ERROR_ARGUMENT
                              : has_room(sprig_borrow(), payload_bytes);

  if(result < 0) {
    return result;
  }
  waiter->client = PROCESS_CURRENT();
  waiter->payload_bytes = payload_bytes;
  waiter->ready = ready;
  list_add(waiters, waiter);
  sprig_process_after_poll = serve_waiter;
  return SPRIG_OK;
}

void
sprig_cancel_wait(sprig_waiter_t *waiter)
{
  list_remove(waiters, waiter);
  /* The next waiter may fit already. */
  process_poll(&sprig_process);
}
