/* Matrix and CBFR: their settings, and the calls that only Matrix has. */
#include "fixture.h"

#define MATRIX_BYTES                                   \
  (SPRIG_NODE_STATE_BYTES + SPRIG_MATRIX_FIXED_BYTES + \
   20 * SPRIG_MATRIX_ENTRY_BYTES)
#define CBFR_BYTES (SPRIG_NODE_STATE_BYTES + SPRIG_CBFR_FIXED_BYTES + 256 / 2)

static sprig_config_t
config_with(uint16_t schemes)
{
  sprig_config_t config = config_of(1);

  config.schemes = schemes;
  return config;
}

/* A refusal must leave the memory as it was. */
static void
check_init(const sprig_config_t *config, sprig_result_t expected)
{
  static _Thread_local _Alignas(void *) uint8_t memory[8192];

  memset(memory, UNTOUCHED, sizeof(memory));
  CHECK_EQUAL(sprig_node_init((sprig_node_t *)memory, config), expected);

  size_t used =
      expected == SPRIG_OK ? config->state_bytes + config->queue_bytes : 0;
  check_untouched(&memory[used], sizeof(memory) - used);
}

static void
check_matrix(sprig_matrix_config_t settings, sprig_result_t expected)
{
  sprig_config_t config = config_with(SPRIG_SCHEME_MATRIX);

  config.state_bytes = 4096;
  config.matrix = settings;
  check_init(&config, expected);
}

static void
check_cbfr(sprig_cbfr_config_t settings, sprig_result_t expected)
{
  sprig_config_t config = config_with(SPRIG_SCHEME_CBFR);

  config.cbfr = settings;
  check_init(&config, expected);
}

TEST(matrix_settings_have_bounds)
{
  /* Each pair is the last good value and the first bad one. */
  static const sprig_matrix_config_t edges[][2] = {
    { { .entries = 4 }, { .entries = 3 } },
    { { .entries = 255 }, { .entries = 256 } },
    { { .beacon_max_seconds = 1000 }, { .beacon_max_seconds = 1001 } },
    { { .beacon_min_seconds = 60 }, { .beacon_min_seconds = 61 } },
    { { .beacon_tries = 255 }, { .beacon_tries = 256 } },
    { { .keep_seconds = 8 }, { .keep_seconds = 7 } },
    { { .keep_seconds = 160 }, { .keep_seconds = 161 } },
    { { .reserve = 255 }, { .reserve = 256 } },
    { { .search_hops = 15 }, { .search_hops = 16 } },
    { { .search_hops = SPRIG_MATRIX_NO_SEARCH }, { .search_hops = 256 } },
  };

  for(size_t i = 0; i < COUNT(edges); i++) {
    check_matrix(edges[i][0], SPRIG_OK);
    check_matrix(edges[i][1], SPRIG_ERROR_ARGUMENT);
  }
}

TEST(cbfr_settings_have_bounds_and_rho_is_above_phi)
{
  static const sprig_cbfr_config_t edges[][2] = {
    { { .rho_seconds = 26 }, { .rho_seconds = 25 } },
    { { .phi_seconds = 39 }, { .phi_seconds = 40 } },
    { { .rho_seconds = 1000 }, { .rho_seconds = 1001 } },
    { { .counters = 16 }, { .counters = 8 } },
    { { .counters = 64 }, { .counters = 96 } },
    { { .counters = 512 }, { .counters = 1024 } },
    { { .hashes = 8 }, { .hashes = 9 } },
    { { .hashes = 1 }, { .hashes = 257 } },
    { { .beta = 2 }, { .beta = 1 } },
    { { .beta = 15 }, { .beta = 16 } },
    { { .mode = SPRIG_CBFR_FLOOD }, { .mode = SPRIG_CBFR_FLOOD + 1 } },
  };

  for(size_t i = 0; i < COUNT(edges); i++) {
    check_cbfr(edges[i][0], SPRIG_OK);
    check_cbfr(edges[i][1], SPRIG_ERROR_ARGUMENT);
  }
}

TEST(a_unicast_scheme_needs_its_stated_bytes_and_pairs_only_with_smrfet)
{
  static const uint16_t schemes[][2] = { { SPRIG_SCHEME_MATRIX, MATRIX_BYTES },
                                         { SPRIG_SCHEME_CBFR, CBFR_BYTES } };

  for(size_t i = 0; i < COUNT(schemes); i++) {
    sprig_config_t config = config_with(schemes[i][0]);

    config.state_bytes = schemes[i][1];
    check_init(&config, SPRIG_OK);
    config.options = SPRIG_OPTION_BROADCAST;
    check_init(&config, SPRIG_ERROR_ARGUMENT);
    config.options = 0;
    config.state_bytes--;
    check_init(&config, SPRIG_ERROR_TOO_SMALL);

    config.schemes |= SPRIG_SCHEME_SMRFET;
    config.state_bytes++;
    check_init(&config, SPRIG_ERROR_TOO_SMALL);
    config.state_bytes = 1024;
    check_init(&config, SPRIG_OK);
    config.schemes = schemes[i][0] | SPRIG_SCHEME_CAESAR;
    check_init(&config, SPRIG_ERROR_UNSUPPORTED);
    config.schemes = SPRIG_SCHEME_MATRIX | SPRIG_SCHEME_CBFR;
    check_init(&config, SPRIG_ERROR_UNSUPPORTED);
  }
}

TEST(a_matrix_root_holds_the_first_address_and_asks_only_about_the_others)
{
  static const uint8_t root[16] = { 0xfd, [11] = 0xff, 0xfe, 0, 0, 1 };
  const sprig_config_t config = config_with(SPRIG_SCHEME_MATRIX);
  sprig_matrix_status_t status;
  uint8_t other[16];
  frame_t frame;
  mote_t mote;

  mote_start(&mote, &config, 0);
  for(int second = 0; second < 240; second++) {
    mote_advance(&mote, 1000);
    if(mote_poll(&mote, &frame) == 1) {
      CHECK_EQUAL(sprig_node_handle_sent(mote.node, 1), SPRIG_OK);
    }
  }
  CHECK_EQUAL(sprig_matrix_status(mote.node, &status), SPRIG_OK);
  CHECK_BYTES(status.address, root, 16);
  CHECK(status.first == 1 && status.last == 0xfffd);
  CHECK_EQUAL(status.state, SPRIG_MATRIX_HOME);

  address_of(other, 3);
  CHECK_EQUAL(sprig_matrix_identify(mote.node, other), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_matrix_identify(mote.node, root), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_matrix_identify(mote.node, NULL), SPRIG_ERROR_ARGUMENT);
  CHECK_EQUAL(sprig_matrix_status(mote.node, NULL), SPRIG_ERROR_ARGUMENT);
}

static void
check_refused(sprig_node_t *node, sprig_result_t error)
{
  sprig_matrix_status_t status;

  memset(&status, UNTOUCHED, sizeof(status));
  CHECK_EQUAL(sprig_matrix_status(node, &status), error);
  CHECK_EQUAL(sprig_matrix_identify(node, status.address), error);
  check_untouched((const uint8_t *)&status, sizeof(status));
}

TEST(matrix_calls_need_a_matrix_node)
{
  mote_t mote;

  check_refused(NULL, SPRIG_ERROR_ARGUMENT);
  mote_start_root(&mote);
  check_refused(mote.node, SPRIG_ERROR_UNSUPPORTED);
  memset(mote.memory, 0, sizeof(mote.memory));
  check_refused(mote.node, SPRIG_ERROR_NOT_READY);
}
