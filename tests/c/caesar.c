/* The calls that only CAEsAR has, on three nodes in a line, 1 - 2 - 3. */
#include "line.h"

static const sprig_parameter_t parameters[] = {
  { "service", 0, 7, 0, SPRIG_PARAMETER_MULTI },
  { NAME, -20, 59, 5, SPRIG_PARAMETER_DYNAMIC },
};
static const sprig_schema_t schema = { .parameters = parameters, .count = 2 };

static void
start_mote(mote_t *mote, uint8_t id, uint16_t max_parameters)
{
  sprig_config_t config = config_of(id);

  config.schemes = SPRIG_SCHEME_CAESAR;
  config.max_parameters = max_parameters;
  line_start_mote(mote, &config);
}

/* The temperatures are -8, 3 and 14. Node n offers services 0 and n. */
static void
start(line_t *line, uint16_t middle_parameters)
{
  memset(line, 0, sizeof(*line));
  for(uint8_t id = 1; id <= NODES; id++) {
    mote_t *mote = &line->motes[id - 1];

    start_mote(mote, id, id == 2 ? middle_parameters : 0);
    CHECK_EQUAL(sprig_caesar_schema_state(mote->node), SPRIG_ERROR_NOT_READY);
    CHECK_EQUAL(sprig_node_is_reachable(mote->node), id == 1);
    CHECK_EQUAL(sprig_node_set_feature(mote->node, NAME, 11 * id - 19),
                SPRIG_OK);
    CHECK_EQUAL(sprig_node_add_feature(mote->node, "service", 0), SPRIG_OK);
    CHECK_EQUAL(sprig_node_add_feature(mote->node, "service", id), SPRIG_OK);
  }
  CHECK_EQUAL(sprig_caesar_set_schema(line->motes[0].node, &schema), SPRIG_OK);
  settle(line);
}

/* Returns how often each node got the message, a decimal digit to a node. */
static int
send_to(line_t *line, uint8_t sender, const uint8_t address[16])
{
  frame_t frame;

  memset(line->received, 0, sizeof(line->received));
  line->data_sent = 0;
  frame_data(&frame, sender, address, 64);
  CHECK_EQUAL(
      sprig_node_handle_output(line->motes[sender - 1].node, &frame.packet),
      SPRIG_TAKEN);
  settle(line);
  return 100 * line->received[0] + 10 * line->received[1] + line->received[2];
}

static void
build(const line_t *line, uint8_t address[16], sprig_range_t range)
{
  CHECK_EQUAL(sprig_node_build_address(line->motes[0].node, address, &range, 1),
              SPRIG_OK);
}

TEST(caesar_reports_each_join_once_and_routes_unicast)
{
  line_t line;
  uint8_t address[16];

  start(&line, 0);
  for(int i = 0; i < NODES; i++) {
    CHECK_EQUAL(sprig_caesar_schema_state(line.motes[i].node), SPRIG_OK);
    CHECK_EQUAL(sprig_node_is_reachable(line.motes[i].node), 1);
    CHECK_EQUAL(line.joins[i], i != 0);
  }
  address_of(address, 3);
  CHECK_EQUAL(send_to(&line, 1, address), 1);
  address_of(address, 1);
  CHECK_EQUAL(send_to(&line, 3, address), 100);
  address_of(address, 9);
  CHECK_EQUAL(send_to(&line, 3, address), 0);
  CHECK_EQUAL(line.data_sent, 2);
  CHECK_EQUAL(mote_counter(&line.motes[0], SPRIG_COUNTER_NO_ROUTE), 1);
}

TEST(caesar_reaches_all_of_a_context_or_one)
{
  line_t line;
  uint8_t address[16];

  start(&line, 0);
  build(&line, address, (sprig_range_t){ NAME, -8, 2 });
  CHECK_EQUAL(send_to(&line, 3, address), 100);
  build(&line, address, (sprig_range_t){ "service", 0, 0 });
  CHECK_EQUAL(send_to(&line, 1, address), 11);
  CHECK_EQUAL(sprig_caesar_make_anycast(address), SPRIG_OK);
  CHECK_EQUAL(send_to(&line, 1, address), 10);
  CHECK_EQUAL(line.data_sent, 1);

  address_of(address, 2);
  CHECK_EQUAL(sprig_caesar_make_anycast(address), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(address[15], 2);
  CHECK_EQUAL(sprig_caesar_make_anycast(NULL), SPRIG_ERROR_ARGUMENT);
}

TEST(a_set_address_reaches_its_nodes)
{
  line_t line;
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

  start(&line, 0);
  address_of(nodes[0], 3);
  address_of(nodes[1], 1);
  CHECK_EQUAL(sprig_caesar_set_address(address, nodes[0], 1), SPRIG_OK);
  CHECK_EQUAL(send_to(&line, 1, address), 1);
  CHECK_EQUAL(sprig_caesar_set_address(address, nodes[0], 2), SPRIG_OK);
  CHECK_EQUAL(send_to(&line, 2, address), 101);
}

TEST(the_root_lists_values_and_names_what_changed)
{
  line_t line;
  int16_t values[4] = { 99, 99, 99, 99 };

  start(&line, 0);
  sprig_node_t *root = line.motes[0].node;
  CHECK_EQUAL(sprig_caesar_values(root, NAME, values, 2), 3);
  CHECK_BYTES(values, ((const int16_t[]){ -10, 0, 99, 99 }), sizeof(values));
  CHECK_EQUAL(sprig_caesar_poll_change(root), sprig_feature_key("service"));
  CHECK_EQUAL(sprig_caesar_poll_change(root), sprig_feature_key(NAME));
  CHECK_EQUAL(sprig_caesar_poll_change(root), 0);

  /* Within its category, and then out of it. */
  CHECK_EQUAL(sprig_node_set_feature(line.motes[2].node, NAME, 10), SPRIG_OK);
  settle(&line);
  CHECK_EQUAL(sprig_caesar_poll_change(root), 0);
  CHECK_EQUAL(sprig_node_set_feature(line.motes[2].node, NAME, 9), SPRIG_OK);
  settle(&line);
  CHECK_EQUAL(sprig_caesar_poll_change(root), sprig_feature_key(NAME));
  CHECK_EQUAL(sprig_caesar_values(root, NAME, values, 4), 3);
  CHECK_BYTES(values, ((const int16_t[]){ -10, 0, 5, 99 }), sizeof(values));

  CHECK_EQUAL(sprig_caesar_values(root, "light", values, 4),
              SPRIG_ERROR_NOT_FOUND);
  CHECK_EQUAL(sprig_caesar_values(root, NULL, values, 4), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_caesar_values(root, NAME, NULL, 4), SPRIG_ERROR_ARGUMENT);
}

TEST(a_node_with_too_few_parameters_says_so_and_still_receives)
{
  line_t line;
  uint8_t address[16];
  int16_t value;

  start(&line, 1);
  CHECK_EQUAL(sprig_caesar_schema_state(line.motes[0].node), SPRIG_OK);
  CHECK_EQUAL(sprig_caesar_schema_state(line.motes[1].node),
              SPRIG_ERROR_TABLE_FULL);
  CHECK_EQUAL(sprig_caesar_values(line.motes[0].node, NAME, &value, 1),
              SPRIG_ERROR_NOT_READY);
  build(&line, address, (sprig_range_t){ NAME, 0, 20 });
  CHECK_EQUAL(send_to(&line, 1, address), 11);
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

  start_mote(&mote, 1, 1);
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
