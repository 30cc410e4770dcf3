/* The calls that only CAEsAR has. */
#include "fixture.h"

static const sprig_parameter_t parameters[] = {
  { "service", 0, 7, 0, SPRIG_PARAMETER_MULTI },
  { NAME, -20, 59, 5, SPRIG_PARAMETER_DYNAMIC },
};
static const sprig_schema_t schema = { .parameters = parameters, .count = 2 };

static void
start_root(mote_t *mote, uint16_t max_parameters)
{
  sprig_config_t config = config_of(1);

  config.schemes = SPRIG_SCHEME_CAESAR;
  config.max_parameters = max_parameters;
  mote_start(mote, &config, 0);
}

TEST(only_an_address_of_ranges_can_become_an_anycast)
{
  const sprig_range_t range = { "service", 0, 0 };
  uint8_t address[16];
  mote_t mote;

  start_root(&mote, 0);
  CHECK_EQUAL(sprig_node_build_address(mote.node, address, &range, 1),
              SPRIG_OK);
  CHECK_EQUAL(sprig_caesar_make_anycast(address), SPRIG_OK);
  CHECK_EQUAL(address[15], 0x80);

  address_of(address, 2);
  CHECK_EQUAL(sprig_caesar_make_anycast(address), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(address[15], 2);
  CHECK_EQUAL(sprig_caesar_make_anycast(NULL), SPRIG_ERROR_ARGUMENT);
}

TEST(a_set_address_takes_one_to_seven_nodes)
{
  uint8_t nodes[SPRIG_CAESAR_MAX_DESTINATIONS + 1][16] = { { 0 } };
  uint8_t address[16];

  memset(address, UNTOUCHED, sizeof(address));
  CHECK_EQUAL(sprig_caesar_set_address(address, nodes[0], COUNT(nodes)),
              SPRIG_ERROR_TOO_MANY);
  CHECK_EQUAL(sprig_caesar_set_address(address, nodes[0], 0),
              SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_caesar_set_address(address, NULL, 1), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_caesar_set_address(NULL, nodes[0], 1),
              SPRIG_ERROR_ARGUMENT);
  check_untouched(address, sizeof(address));

  CHECK_EQUAL(sprig_caesar_set_address(address, nodes[0], COUNT(nodes) - 1),
              SPRIG_OK);
  CHECK(address[0] == 0xff && address[1] == 0x1b);
}

TEST(values_are_listed_up_to_the_capacity)
{
  int16_t values[4] = { 99, 99, 99, 99 };
  mote_t mote;

  start_root(&mote, 0);
  sprig_node_t *root = mote.node;
  CHECK_EQUAL(sprig_caesar_set_schema(root, &schema), SPRIG_OK);
  for(int16_t service = 1; service <= 3; service++) {
    CHECK_EQUAL(sprig_node_add_feature(root, "service", service), SPRIG_OK);
  }
  CHECK_EQUAL(sprig_caesar_values(root, "service", values, 2), 3);
  CHECK_BYTES(values, ((const int16_t[]){ 1, 2, 99, 99 }), sizeof(values));

  CHECK_EQUAL(sprig_caesar_values(root, "light", values, 4),
              SPRIG_ERROR_NOT_FOUND);
  CHECK_EQUAL(sprig_caesar_values(root, NULL, values, 4), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_caesar_values(root, NAME, NULL, 4), SPRIG_ERROR_ARGUMENT);
}

TEST(a_bad_schema_is_refused_and_changes_nothing)
{
  static const sprig_parameter_t bad[] = {
    { NAME, 0, 9, 1, 0 }, { COLLIDING_NAME, 0, 9, 1, 0 }, { "a", 1, 0, 1, 0 },
    { "a", 0, 1, 1, 4 },  { NULL, 0, 1, 1, 0 },
  };
  static const struct {
    sprig_schema_t schema;
    sprig_result_t error;
  } cases[] = {
    { { &bad[0], 2, 0, 0, 0 }, SPRIG_ERROR_NAME_COLLISION },
    { { &bad[2], 1, 0, 0, 0 }, SPRIG_ERROR_EMPTY_RANGE },
    { { &bad[3], 1, 0, 0, 0 }, SPRIG_ERROR_ARGUMENT },
    { { &bad[4], 1, 0, 0, 0 }, SPRIG_ERROR_ARGUMENT },
    { { NULL, 1, 0, 0, 0 }, SPRIG_ERROR_ARGUMENT },
    { { parameters, 1, 0, 259, 0 }, SPRIG_ERROR_ARGUMENT },
    { { parameters, 1, 0, 0, 24 }, SPRIG_ERROR_ARGUMENT },
    { { parameters, 2, 0, 0, 0 }, SPRIG_ERROR_TABLE_FULL },
  };
  mote_t mote;
  uint8_t before[sizeof(mote.memory)];

  start_root(&mote, 1);
  memcpy(before, mote.memory, sizeof(before));
  for(size_t i = 0; i < COUNT(cases); i++) {
    CHECK_EQUAL(sprig_caesar_set_schema(mote.node, &cases[i].schema),
                cases[i].error);
  }
  CHECK_EQUAL(sprig_caesar_set_schema(mote.node, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_BYTES(mote.memory, before, sizeof(before));
}

TEST(filter_bytes_follow_the_schema)
{
  const sprig_parameter_t serial = { "serial", 0, 30000, 1, 0 };
  const sprig_schema_t sparse = { &serial, 1, 20, 3, 0 };

  CHECK_EQUAL(sprig_caesar_filter_bytes(&schema, 0), 1);
  CHECK_EQUAL(sprig_caesar_filter_bytes(&schema, 1), 2);
  /* 20 * 3 / ln 2 is 87 bits, rounded up to a power of two. */
  CHECK_EQUAL(sprig_caesar_filter_bytes(&sparse, 0), 16);
  CHECK_EQUAL(sprig_caesar_filter_bytes(&schema, 2), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_caesar_filter_bytes(NULL, 0), SPRIG_ERROR_ARGUMENT);
}

static void
check_refused(sprig_node_t *node, sprig_result_t error)
{
  int16_t value;

  CHECK_EQUAL(sprig_caesar_set_schema(node, &schema), error);
  CHECK_EQUAL(sprig_caesar_schema_state(node), error);
  CHECK_EQUAL(sprig_caesar_poll_change(node), error);
  CHECK_EQUAL(sprig_caesar_values(node, NAME, &value, 1), error);
}

TEST(caesar_calls_need_a_caesar_node)
{
  mote_t mote;

  check_refused(NULL, SPRIG_ERROR_ARGUMENT);
  mote_start_root(&mote);
  check_refused(mote.node, SPRIG_ERROR_UNSUPPORTED);
  memset(mote.memory, 0, sizeof(mote.memory));
  check_refused(mote.node, SPRIG_ERROR_NOT_READY);
}

TEST(caesar_starts_in_its_stated_minimum)
{
  sprig_config_t config = config_of(1);
  mote_t mote;

  config.schemes = SPRIG_SCHEME_CAESAR;
  config.state_bytes = SPRIG_CAESAR_MIN_STATE_BYTES +
                       8 * SPRIG_CAESAR_FEATURE_BYTES +
                       4 * SPRIG_CAESAR_PARAMETER_BYTES;
  mote_start(&mote, &config, 0);
  mote_check_guards(&mote);
  config.state_bytes--;
  CHECK_EQUAL(sprig_node_init(mote.node, &config), SPRIG_ERROR_TOO_SMALL);
  config.max_parameters = SPRIG_CAESAR_MAX_PARAMETERS + 1;
  CHECK_EQUAL(sprig_node_init(mote.node, &config), SPRIG_ERROR_ARGUMENT);
}
