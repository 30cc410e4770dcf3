/* Splits a serial line into words, numbers and addresses. */
#include "bench.h"

#include "net/ipv6/uiplib.h"

#include <stddef.h>

static int
hex_digit(char c)
{
  if(c >= '0' && c <= '9') {
    return c - '0';
  }
  c |= 'a' - 'A';
  return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

const char *
bench_parse_word(char **line)
{
  char *in = *line;
  while(*in == ' ') {
    in++;
  }
  if(*in == '\0') {
    return NULL;
  }

  const char *word = in;
  char *out = in;
  while(*in != ' ' && *in != '\0') {
    if(*in != '%') {
      *out++ = *in++;
      continue;
    }
    int high = hex_digit(in[1]);
    int low = high < 0 ? -1 : hex_digit(in[2]);
    if(low < 0 || (high == 0 && low == 0)) {
      return NULL;
    }
    *out++ = (char)(high * 16 + low);
    in += 3;
  }
  *line = *in == '\0' ? in : in + 1;
  *out = '\0';
  return word;
}

bool
bench_parse_number(char **line, int32_t min, int32_t max, int32_t *out)
{
  const char *word = bench_parse_word(line);
  if(word == NULL) {
    return false;
  }
  bool negative = *word == '-';
  if(negative) {
    word++;
  }

  int32_t value = 0;
  do {
    if(*word < '0' || *word > '9' || value >= INT32_MAX / 10) {
      return false;
    }
    value = value * 10 + (*word++ - '0');
  } while(*word != '\0');

  *out = negative ? -value : value;
  return *out >= min && *out <= max;
}

bool
bench_parse_address(char **line, uip_ipaddr_t *out)
{
  const char *word = bench_parse_word(line);
  return word != NULL && uiplib_ip6addrconv(word, out);
}

bool
bench_parse_done(const char *line)
{
  while(*line == ' ') {
    line++;
  }
  return *line == '\0';
}
