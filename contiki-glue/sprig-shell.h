/* The `sprig` command of Contiki-NG's shell. See docs/debugging.md. */
#ifndef SPRIG_SHELL_H_
#define SPRIG_SHELL_H_

/* Adds the command to the shell. */
void sprig_shell_register(void);

#endif /* SPRIG_SHELL_H_ */
