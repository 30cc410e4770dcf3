/*
 * Stands in for code compiled by mspgcc. The linker sends every call of a function
 * in EXPORTS here, to be made again in mspgcc's convention: arguments from R15
 * down, the result in R15, and R11 unharmed.
 */
#define CANARY 0x5aa5

  .text
  .irp name, EXPORTS
  .globl __wrap_\name
__wrap_\name:
  push r12
  push r13
  push r14
  push r15
  pop r12
  pop r13
  pop r14
  pop r15
  mov #CANARY, r11
#ifdef CALLS_20
  .word 0x13b0, __real_\name /* calla */
#else
  call #__real_\name
#endif
  br #returned
  .endr

returned:
  mov r15, r12
  cmp #CANARY, r11
  jne harmed
  ret
harmed:
  mov #complaint, r12
  call #fail

  .section .rodata
complaint:
  .asciz "R11 was not saved"
