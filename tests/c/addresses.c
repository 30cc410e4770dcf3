/* Keys and addresses are wire format, so they are pinned as literals. */
#include "fixture.h"

#include <stdio.h>

/* Written from docs/wire-formats.md, with none of the library's code. */
static int
reference_key(const char *name)
{
  size_t length = strlen(name);
  uint32_t x = 0x5370, y = 0x7269;

  for(size_t i = 0; i < length + 5; i++) {
    uint8_t byte = i < length ? (uint8_t)name[i] : 0xff;
    x = (((x >> 7 | x << 9) + y) & 0xffff) ^ byte;
    y = ((y << 2 | y >> 14) & 0xffff) ^ x;
  }
  return x == 0 ? 1 : (int)((x - 1) % 255 + 1);
}

TEST(keys_are_pinned)
{
  static const sprig_feature_t keys[] = {
    { "kind", 0x6d },
    { "temp", 0x7b },
    { COLLIDING_NAME, 0x7b },
    { "a", 0x10 },
    { "temp\xc3\xa9rature", 0x0e },
    /* Their hashes are 0, 0xffff and another multiple of 255. */
    { "n65790", 0x01 },
    { "n98563", 0xff },
    { "n260", 0xff },
  };

  for(size_t i = 0; i < COUNT(keys); i++) {
    CHECK_EQUAL(reference_key(keys[i].name), keys[i].value);
    CHECK_EQUAL(sprig_feature_key(keys[i].name), keys[i].value);
  }
}

TEST(keys_follow_the_documented_hash_and_cover_1_to_255)
{
  bool used[256] = { false };

  for(int i = 0; i < 20000; i++) {
    char name[32];
    snprintf(name, sizeof(name), "%0*d", 1 + i % 24, i);
    CHECK_EQUAL(sprig_feature_key(name), reference_key(name));
    used[reference_key(name)] = true;
  }
  for(int key = 0; key < 256; key++) {
    CHECK_EQUAL(used[key], key != 0);
  }
}

TEST(a_tuple_address_is_seven_pairs_of_key_and_value)
{
  static const sprig_feature_t features[] = {
    { "kind", 2 },    { "temp", 23 }, { "floor", 0 },     { "room", 255 },
    { "light", 128 }, { "door", 1 },  { "humidity", 60 },
  };
  static const uint8_t full[16] = { 0xff, 0x1e, 0x6d, 2,   0x7b, 23, 0xf7, 0,
                                    0xa6, 255,  0x67, 128, 0xb7, 1,  0xe0, 60 };

  for(uint16_t count = 1; count <= SPRIG_MAX_TUPLE_FEATURES; count++) {
    uint8_t expected[16] = { 0 }, address[17];

    memcpy(expected, full, 2 + 2 * count);
    memset(address, UNTOUCHED, sizeof(address));
    CHECK_EQUAL(sprig_tuple_address(address, features, count), SPRIG_OK);
    CHECK_BYTES(address, expected, 16);
    CHECK_EQUAL(address[16], UNTOUCHED);
  }
}

TEST(a_constraint_address_is_four_fields_of_key_minimum_and_maximum)
{
  static const sprig_range_t ranges[] = {
    { "kind", 2, 3 }, { "temp", 22, 27 }, { "floor", 0, 255 }, { "room", 9, 9 }
  };
  static const uint8_t full[16] = { 0xff, 0x1d, 0x6d, 2,    3, 0x7b, 22, 27,
                                    0xf7, 0,    255,  0xa6, 9, 9,    0,  0 };
  mote_t mote;

  mote_start_root(&mote);
  for(uint16_t count = 1; count <= SPRIG_MAX_RANGES; count++) {
    uint8_t expected[16] = { 0 }, address[17];

    memcpy(expected, full, 2 + 3 * count);
    memset(address, UNTOUCHED, sizeof(address));
    CHECK_EQUAL(sprig_node_build_address(mote.node, address, ranges, count),
                SPRIG_OK);
    CHECK_BYTES(address, expected, 16);
    CHECK_EQUAL(address[16], UNTOUCHED);
  }
}
