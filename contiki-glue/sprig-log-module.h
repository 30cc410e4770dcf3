/* Sets up Contiki-NG's LOG_* macros for a file of the glue. Include it last. */
#ifndef SPRIG_LOG_MODULE_H_
#define SPRIG_LOG_MODULE_H_

#include "sys/log.h"

#define LOG_MODULE "Sprig"
#ifdef SPRIG_CONF_LOG_LEVEL
#define LOG_LEVEL SPRIG_CONF_LOG_LEVEL
#else
#define LOG_LEVEL LOG_LEVEL_WARN
#endif

#endif /* SPRIG_LOG_MODULE_H_ */
