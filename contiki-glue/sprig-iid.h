/* Converts between link addresses and the library's names for neighbours. */
#ifndef SPRIG_IID_H_
#define SPRIG_IID_H_

#include "net/linkaddr.h"

#include <stdint.h>

/* Writes the interface identifier that belongs to a link address. */
void sprig_iid_from_link(uint8_t iid[8], const linkaddr_t *link_address);

/* Writes the link address that belongs to an interface identifier. */
void sprig_iid_to_link(linkaddr_t *link_address, const uint8_t iid[8]);

#endif /* SPRIG_IID_H_ */
