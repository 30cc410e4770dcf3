/* Secured framing, around a cipher that the tests play themselves. */
#include "check.h"
#include "sprig.h"

#include <string.h>

static const uint8_t nonce[13] = {
  1, 2, 3, 4, 5, 6, 7, 8, 0x12, 0x35, 0, 0, 6
};
static const uint8_t mic[8] = { 0xe0, 0xe2, 3, 4, 5, 6, 7, 8 };
static const uint8_t sealed[15] = { 0x7a, 0x33, 0x3a, 0x12, 0x35, 0, 0, 0xe0,
                                    0xe2, 3,    4,    5,    6,    7, 8 };

static sprig_cipher_t
job(uint8_t *data, uint16_t length)
{
  sprig_cipher_t cipher = { .data = data, .length = length };

  memcpy(cipher.sender, nonce, sizeof(cipher.sender));
  return cipher;
}

static void
check_job(const sprig_cipher_t *cipher)
{
  CHECK_BYTES(cipher->nonce, nonce, sizeof(nonce));
  CHECK_EQUAL(cipher->clear, 0x7a);
  CHECK(cipher->secret == cipher->data + 1);
  CHECK_EQUAL(cipher->secret_length, 2);
}

TEST(sealing_appends_the_next_count_and_the_mic)
{
  uint8_t data[16] = { 0x7a, 0x33, 0x3a, [15] = 0x55 };
  uint8_t counter[4] = { 0x12, 0x34, 0xff, 0xff };
  sprig_cipher_t cipher = job(data, 3 + SPRIG_CIPHER_TRAILER_BYTES);

  CHECK_EQUAL(sprig_cipher_begin_seal(&cipher, counter), SPRIG_OK);
  check_job(&cipher);
  memcpy(cipher.mic, mic, sizeof(mic));
  CHECK_EQUAL(sprig_cipher_end_seal(&cipher), SPRIG_OK);
  CHECK_BYTES(data, sealed, sizeof(sealed));
  CHECK_BYTES(counter, &nonce[8], sizeof(counter));
  CHECK_EQUAL(data[15], 0x55);
}

TEST(opening_takes_only_the_right_mic)
{
  uint8_t data[sizeof(sealed)];
  sprig_cipher_t cipher = job(memcpy(data, sealed, sizeof(data)), sizeof(data));

  CHECK_EQUAL(sprig_cipher_begin_open(&cipher), SPRIG_OK);
  check_job(&cipher);
  memcpy(cipher.mic, mic, sizeof(mic));
  CHECK_EQUAL(sprig_cipher_end_open(&cipher), 3);
  cipher.mic[7] ^= 1;
  CHECK_EQUAL(sprig_cipher_end_open(&cipher), SPRIG_ERROR_MALFORMED);
}

TEST(the_pan_is_tagged_with_the_mic_of_a_zero_byte)
{
  static const uint8_t zero_nonce[13] = { [12] = SPRIG_CIPHER_LEVEL };
  sprig_cipher_t cipher;
  uint16_t pan = 0xabcd;

  memset(&cipher, 0x55, sizeof(cipher));
  CHECK_EQUAL(sprig_cipher_begin_pan(&cipher), SPRIG_OK);
  CHECK_BYTES(cipher.nonce, zero_nonce, sizeof(zero_nonce));
  CHECK(cipher.clear == 0 && cipher.secret_length == 0);
  memcpy(cipher.mic, mic, sizeof(mic));
  CHECK_EQUAL(sprig_cipher_end_pan(&cipher, &pan), SPRIG_OK);
  CHECK_EQUAL(pan, 0xabcd ^ 0xe0e3);
}

TEST(a_cipher_job_of_a_bad_length_changes_nothing)
{
  static const uint16_t lengths[] = { 0, SPRIG_CIPHER_TRAILER_BYTES,
                                      SPRIG_MAC_MAX_PAYLOAD + 1 };
  static const uint8_t zeros[SPRIG_MAC_MAX_PAYLOAD + 1];
  uint8_t data[sizeof(zeros)] = { 0 }, counter[4] = { 0 };

  for(unsigned i = 0; i < COUNT(lengths); i++) {
    sprig_cipher_t cipher = job(data, lengths[i]);
    memcpy(cipher.mic, mic, sizeof(mic));
    CHECK_EQUAL(sprig_cipher_begin_seal(&cipher, counter),
                SPRIG_ERROR_MALFORMED);
    CHECK_EQUAL(sprig_cipher_end_seal(&cipher), SPRIG_ERROR_MALFORMED);
    CHECK_EQUAL(sprig_cipher_begin_open(&cipher), SPRIG_ERROR_MALFORMED);
    CHECK_EQUAL(sprig_cipher_end_open(&cipher), SPRIG_ERROR_MALFORMED);
  }
  CHECK_BYTES(data, zeros, sizeof(data));
  CHECK_BYTES(counter, zeros, sizeof(counter));
}

TEST(cipher_calls_refuse_null)
{
  uint8_t data[20] = { 0 }, counter[4] = { 0 };
  sprig_cipher_t cipher = job(data, sizeof(data)), empty = job(NULL, 20);
  uint16_t pan = 0;

  CHECK_EQUAL(sprig_cipher_begin_seal(NULL, counter), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_begin_seal(&cipher, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_end_seal(NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_begin_open(&empty), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_end_open(NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_begin_pan(NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_end_pan(NULL, &pan), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_cipher_end_pan(&cipher, NULL), SPRIG_ERROR_ARGUMENT);
}
