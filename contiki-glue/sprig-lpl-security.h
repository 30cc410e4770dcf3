/* Link security for the low-power-listening MAC. Not for applications. */
#ifndef SPRIG_LPL_SECURITY_H_
#define SPRIG_LPL_SECURITY_H_

#include "sprig-private.h"

#include "net/mac/framer/frame802154.h"
#include "net/mac/llsec802154.h"

#if LLSEC802154_ENABLED
/* A counter and a code follow each payload. */
#define SPRIG_LPL_SECURITY_BYTES 12

/* The PAN identifier on the air, which differs from key to key. */
uint16_t sprig_lpl_pan(void);

/* Secures the payload in packetbuf. */
void sprig_lpl_seal(void);

/* Decrypts the payload in packetbuf, and returns whether it is authentic. */
bool sprig_lpl_open(void);
#else
#define SPRIG_LPL_SECURITY_BYTES 0
#define sprig_lpl_pan() IEEE802154_PANID
#define sprig_lpl_seal()
#define sprig_lpl_open() true
#endif

#endif /* SPRIG_LPL_SECURITY_H_ */
