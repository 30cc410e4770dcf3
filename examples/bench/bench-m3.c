/*
 * Gives the mote a link address like an IoT-LAB M3 node's, so that mote 5 has
 * the interface identifier ::5. The linker puts this in place of the step in
 * which the platform sets the address.
 */
#include "net/linkaddr.h"

#include <string.h>

void __real_platform_init_stage_two(void);

void
__wrap_platform_init_stage_two(void)
{
  static const uint8_t head[6] = { 2 };

  __real_platform_init_stage_two();
  memcpy(linkaddr_node_addr.u8, head, sizeof(head));
}
