/* In a file of their own, so that no compiler inlines or drops the calls. */
#include "probe.h"

void
probe_start(void)
{
}

void
probe_stop(void)
{
}
