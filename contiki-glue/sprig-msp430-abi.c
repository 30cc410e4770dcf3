/*
 * Names the calling convention of the compiler that builds the firmware. An
 * MSP430 libsprig.a refers to the name of its own convention, so the wrong
 * library fails with "undefined reference to sprig_caller_uses_...".
 */
#if defined(__MSP430__)

#if defined(__MSP430X_LARGE__) || \
    (defined(__MSPGCC__) && (__MSP430X__ & __MSP430_CPUX_TARGET_D20__))
#error "Sprig needs 16-bit data pointers: build without the large memory model"
#elif defined(__MSPGCC__) && (__MSP430X__ & __MSP430_CPUX_TARGET_C20__)
const char sprig_caller_uses_mspgcc20 = 1;
#elif defined(__MSPGCC__)
const char sprig_caller_uses_mspgcc = 1;
#else
const char sprig_caller_uses_eabi = 1;
#endif

#endif /* __MSP430__ */
