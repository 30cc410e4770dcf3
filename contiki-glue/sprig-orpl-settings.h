/* Defaults and limits of ORPL's and its MAC's settings. See docs/orpl.md. */
#ifndef SPRIG_ORPL_SETTINGS_H_
#define SPRIG_ORPL_SETTINGS_H_

/* clang-format off */
/*
 * A listener allows for silences of twice the gap, less 0.9 ms. That must cover
 * the gap, a step and a real radio's turnaround. Tmote Sky takes over 3 ms to
 * read a long frame over SPI and to answer it.
 */
#ifdef __MSP430__
#define SPRIG_DEFAULT_GAP_US 4000
#elif CONTIKI_TARGET_COOJA
#define SPRIG_DEFAULT_GAP_US 1000
#else
#define SPRIG_DEFAULT_GAP_US 1300
#endif

#if SPRIG_CONF_ORPL_NEIGHBOURS < 1 || SPRIG_CONF_ORPL_NEIGHBOURS > 255
#error "SPRIG_CONF_ORPL_NEIGHBOURS must be 1 to 255"
#endif
#ifndef SPRIG_CONF_ORPL_EPOCH_SECONDS
#define SPRIG_CONF_ORPL_EPOCH_SECONDS 1200
#elif SPRIG_CONF_ORPL_EPOCH_SECONDS < 600 || SPRIG_CONF_ORPL_EPOCH_SECONDS > 30000
#error "SPRIG_CONF_ORPL_EPOCH_SECONDS must be 600 to 30000"
#endif
#ifndef SPRIG_CONF_LPL_PERIOD_MS
#define SPRIG_CONF_LPL_PERIOD_MS 500
#elif SPRIG_CONF_LPL_PERIOD_MS < 32 || SPRIG_CONF_LPL_PERIOD_MS > 1000
#error "SPRIG_CONF_LPL_PERIOD_MS must be 32 to 1000"
#endif
#ifndef SPRIG_CONF_LPL_GAP_US
#define SPRIG_CONF_LPL_GAP_US SPRIG_DEFAULT_GAP_US
#elif SPRIG_CONF_LPL_GAP_US < 1000 || SPRIG_CONF_LPL_GAP_US > 7500
#error "SPRIG_CONF_LPL_GAP_US must be 1000 to 7500"
#endif
#ifndef SPRIG_CONF_LPL_FRAMES
#define SPRIG_CONF_LPL_FRAMES MIN(QUEUEBUF_NUM, 16)
#elif SPRIG_CONF_LPL_FRAMES < 1 || SPRIG_CONF_LPL_FRAMES > 64
#error "SPRIG_CONF_LPL_FRAMES must be 1 to 64"
#endif
#ifndef SPRIG_CONF_LPL_ROOT_AWAKE
#define SPRIG_CONF_LPL_ROOT_AWAKE 1
#elif SPRIG_CONF_LPL_ROOT_AWAKE < 0 || SPRIG_CONF_LPL_ROOT_AWAKE > 1
#error "SPRIG_CONF_LPL_ROOT_AWAKE must be 0 to 1"
#endif
/* clang-format on */

#endif /* SPRIG_ORPL_SETTINGS_H_ */
