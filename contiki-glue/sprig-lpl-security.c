/*
 * Link security for the low-power-listening MAC: IEEE 802.15.4's CCM* and nonce
 * at level 6, over a frame's payload. The header stays outside, as an interrupt
 * rewrites it between two strobes of an anycast.
 */
#include "sprig-lpl-security.h"

#if SPRIG_WITH_ORPL && LLSEC802154_ENABLED

#include "lib/ccm-star.h"
#include "lib/random.h"
#include "net/packetbuf.h"

#include <string.h>

#ifndef CSMA_CONF_LLSEC_DEFAULT_KEY0
#error "Link security needs a key: set CSMA_CONF_LLSEC_DEFAULT_KEY0"
#endif

#define LEVEL 6
#define COUNTER_BYTES 4
#define MIC_BYTES (SPRIG_LPL_SECURITY_BYTES - COUNTER_BYTES)

/*
 * Encrypts or decrypts `length` bytes, which the counter follows. The first
 * byte is only authenticated, since the MAC tells fragments by it.
 */
static void
transform(uint8_t *payload, uint16_t length, const linkaddr_t *sender,
          uint8_t *mic, bool forward)
{
  static const uint8_t key[16] = CSMA_CONF_LLSEC_DEFAULT_KEY0;
  uint8_t nonce[CCM_STAR_NONCE_LENGTH] = { 0 };

  memcpy(nonce, sender, LINKADDR_SIZE);
  memcpy(&nonce[8], &payload[length], COUNTER_BYTES);
  nonce[8 + COUNTER_BYTES] = LEVEL;
  CCM_STAR.set_key(key);
  CCM_STAR.aead(nonce, payload + 1, length - 1, payload, 1, mic, MIC_BYTES,
                forward);
}

/*
 * A node bids for an anycast before it has seen the payload. So one with
 * another key would win packets that it cannot read, if it were in the same
 * PAN.
 */
uint16_t
sprig_lpl_pan(void)
{
  uint8_t empty[1 + COUNTER_BYTES] = { 0 };
  uint8_t mic[MIC_BYTES];

  transform(empty, 1, &linkaddr_null, mic, true);
  return IEEE802154_PANID ^ ((uint16_t)mic[0] << 8 | mic[1] | 1);
}

void
sprig_lpl_seal(void)
{
  static uint32_t counter;
  uint8_t *payload = packetbuf_dataptr();
  uint16_t length = packetbuf_datalen();

  /* The MAC refuses these as they are. */
  if(length == 0 || length > SPRIG_MAC_MAX_PAYLOAD) {
    return;
  }
  /* From zero, each life of a mote would repeat the nonces of the last. */
  if(counter == 0) {
    counter = (uint32_t)random_rand() << 16;
    counter |= random_rand();
  }
  counter++;
  for(unsigned i = 0; i < COUNTER_BYTES; i++) {
    payload[length + i] = counter >> 8 * (COUNTER_BYTES - 1 - i);
  }
  transform(payload, length, &linkaddr_node_addr,
            &payload[length + COUNTER_BYTES], true);
  packetbuf_set_datalen(length + SPRIG_LPL_SECURITY_BYTES);
}

bool
sprig_lpl_open(void)
{
  uint8_t *payload = packetbuf_dataptr();
  uint16_t length = packetbuf_datalen();
  uint8_t mic[MIC_BYTES];
  uint8_t difference = 0;

  if(length <= SPRIG_LPL_SECURITY_BYTES) {
    return false;
  }
  length -= SPRIG_LPL_SECURITY_BYTES;
  transform(payload, length, packetbuf_addr(PACKETBUF_ADDR_SENDER), mic, false);
  for(unsigned i = 0; i < MIC_BYTES; i++) {
    difference |= mic[i] ^ payload[length + COUNTER_BYTES + i];
  }
  packetbuf_set_datalen(length);
  packetbuf_set_attr(PACKETBUF_ATTR_SECURITY_LEVEL, LEVEL);
  return difference == 0;
}

#endif /* SPRIG_WITH_ORPL && LLSEC802154_ENABLED */
