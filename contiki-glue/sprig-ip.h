/* Shows the node every IPv6 packet, and carries out its verdict. */
#ifndef SPRIG_IP_H_
#define SPRIG_IP_H_

#include <stdbool.h>

/* Starts Sprig, and has the stack show it its packets. */
void sprig_ip_init(void);

/* Shows the node the outgoing packet. Tells whether the stack is to send it. */
bool sprig_ip_output(void);

#endif /* SPRIG_IP_H_ */
