/* The build machine, whose output the motes must match. */
#include "board.h"

#include <stdio.h>
#include <stdlib.h>

void
board_put(char c)
{
  putchar(c);
}

void
board_halt(void)
{
  exit(EXIT_SUCCESS);
}
