/* What a test image needs from the machine under it. */
#ifndef BOARD_H_
#define BOARD_H_

#include <stdint.h>

void board_put(char c);
_Noreturn void board_halt(void);

void print(const char *text);
/* Prints one line: the label, then the value or the bytes in hexadecimal. */
void print_value(const char *label, uint16_t value);
void print_bytes(const char *label, const void *bytes, uint16_t length);

/* Ends the run without the closing "done" line. */
_Noreturn void fail(const char *what);
#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition))

/* The image's work. */
void run(void);

#endif /* BOARD_H_ */
