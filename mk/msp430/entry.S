/*
 * The entry points of an MSP430 library. EXPORTS lists the Rust functions.
 *
 * Each entry's section refers to TAG, which sprig-msp430-abi.c defines only under
 * a compiler with the right calling convention. So a mismatch cannot link.
 *
 *              arguments         result   R11      call
 *   EABI       R12 R13 R14 R15   R12      caller's CALL
 *   mspgcc     R15 R14 R13 R12   R15      callee's CALL
 *   mspgcc20   R15 R14 R13 R12   R15      callee's CALLA, all 20 bits of R4-R11 kept
 */

#ifdef CONVENTION_eabi

  /* The partial link appends these words to the functions' own sections. */
  .irp name, EXPORTS
  .section .text.\name, "ax", @progbits
  .p2align 1
  .word TAG
  .endr

#else

/* LLVM has no MSP430X instructions. */
#ifdef CONVENTION_mspgcc20
#define SAVE .word 0x147b    /* pushm.a #8, r11 */
#define RESTORE .word 0x1674 /* popm.a #8, r11 */
#define RETURN .word 0x0110  /* reta */
#else
#define SAVE push r11
#define RESTORE pop r11
#define RETURN ret
#endif

  .irp name, EXPORTS
  .section .text.entry.\name, "ax", @progbits
  .p2align 1
  .globl \name
  .type \name, @function
\name:
  SAVE
  mov #eabi_\name, r11
  br #call_eabi
  .size \name, . - \name
  .endr

  /* Calls the function in R11 with the arguments in reverse order. */
  .section .text.call_eabi, "ax", @progbits
  .p2align 1
  .type call_eabi, @function
call_eabi:
  xor r12, r15
  xor r15, r12
  xor r12, r15
  xor r13, r14
  xor r14, r13
  xor r13, r14
  call r11
  mov r12, r15
  RESTORE
  RETURN
  .word TAG
  .size call_eabi, . - call_eabi

#endif
