/* Runs Contiki-NG's CCM* for the library, which does the framing. */
#include "sprig-lpl-security.h"

#if SPRIG_WITH_ORPL && LLSEC802154_ENABLED

#include "lib/ccm-star.h"
#include "lib/random.h"
#include "net/packetbuf.h"

#include <string.h>

#ifndef CSMA_CONF_LLSEC_DEFAULT_KEY0
#error "Link security needs a key: set CSMA_CONF_LLSEC_DEFAULT_KEY0"
#endif

static uint16_t counter[2];

static void
describe(sprig_cipher_t *job, const linkaddr_t *sender)
{
  memset(job, 0, sizeof(*job));
  job->data = packetbuf_dataptr();
  job->length = packetbuf_datalen();
  memcpy(job->sender, sender, LINKADDR_SIZE);
}

static void
run(sprig_cipher_t *job, bool encrypt)
{
  static const uint8_t key[16] = CSMA_CONF_LLSEC_DEFAULT_KEY0;

  CCM_STAR.set_key(key);
  CCM_STAR.aead(job->nonce, job->secret, job->secret_length, &job->clear, 1,
                job->mic, sizeof(job->mic), encrypt);
}

uint16_t
sprig_lpl_security_init(void)
{
  sprig_cipher_t job;
  uint16_t pan = IEEE802154_PANID;

  sprig_cipher_begin_pan(&job);
  run(&job, true);
  sprig_cipher_end_pan(&job, &pan);
  return pan;
}

void
sprig_lpl_seal(void)
{
  sprig_cipher_t job;

  /* By the first frame, more has stirred the generator than at boot. */
  if((counter[0] | counter[1]) == 0) {
    counter[0] = random_rand();
    counter[1] = random_rand();
  }
  describe(&job, &linkaddr_node_addr);
  job.length += SPRIG_CIPHER_TRAILER_BYTES;
  if(sprig_cipher_begin_seal(&job, (uint8_t *)counter) != SPRIG_OK) {
    packetbuf_set_datalen(0);
    return;
  }
  run(&job, true);
  sprig_cipher_end_seal(&job);
  packetbuf_set_datalen(job.length);
}

bool
sprig_lpl_open(void)
{
  sprig_cipher_t job;
  sprig_result_t length;

  describe(&job, packetbuf_addr(PACKETBUF_ADDR_SENDER));
  if(sprig_cipher_begin_open(&job) != SPRIG_OK) {
    return false;
  }
  run(&job, false);
  length = sprig_cipher_end_open(&job);
  if(length < 0) {
    return false;
  }
  packetbuf_set_datalen(length);
  packetbuf_set_attr(PACKETBUF_ATTR_SECURITY_LEVEL, SPRIG_CIPHER_LEVEL);
  return true;
}

#endif /* SPRIG_WITH_ORPL && LLSEC802154_ENABLED */
