/* Link security for the low-power-listening MAC. */
#ifndef SPRIG_LPL_SECURITY_H_
#define SPRIG_LPL_SECURITY_H_

#include "sprig-contiki.h"

#include "net/mac/framer/frame802154.h"
#include "net/mac/llsec802154.h"

#if LLSEC802154_ENABLED
/* A counter and a code follow each payload. */
#define SPRIG_LPL_SECURITY_BYTES SPRIG_CIPHER_TRAILER_BYTES

/* Returns the PAN identifier on the air, which differs from key to key. */
uint16_t sprig_lpl_security_init(void);

/* Secures the payload in packetbuf, or empties it if it cannot. */
void sprig_lpl_seal(void);

/* Decrypts the payload in packetbuf, and returns whether it is authentic. */
bool sprig_lpl_open(void);
#else
#define SPRIG_LPL_SECURITY_BYTES 0
#define sprig_lpl_security_init() IEEE802154_PANID
#define sprig_lpl_seal()
#define sprig_lpl_open() true
#endif

#endif /* SPRIG_LPL_SECURITY_H_ */
