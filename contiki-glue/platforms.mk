# Which library a Contiki-NG platform needs.

sprig_host_cpu := $(patsubst arm64,aarch64,$(shell uname -m))
sprig_host := $(sprig_host_cpu)-$(if $(filter Darwin,$(shell uname -s)),apple-darwin,unknown-linux-gnu)

# The firmware's compiler decides the MSP430 calling convention, and on mspgcc
# the memory model decides between 16-bit and 20-bit calls. If this guess is
# wrong, sprig-msp430-abi.c makes the link fail.
sprig_is_mspgcc = $(filter __MSPGCC__,$(shell $(CC) -dM -E -x c /dev/null 2>/dev/null))
sprig_mspgcc = $(if $(filter -mc20 -mmemory-model=medium,$(CFLAGS)),msp430x-mspgcc,msp430-mspgcc)
sprig_msp430 = $(if $(sprig_is_mspgcc),$(sprig_mspgcc),msp430-none-elf)

sprig_arch.cooja = $(sprig_host)
sprig_arch.native = $(sprig_host)
sprig_arch.sky = $(sprig_msp430)
sprig_arch.z1 = $(sprig_msp430)
sprig_arch.cc2538dk = thumbv7m-none-eabi
sprig_arch.zoul = thumbv7m-none-eabi
sprig_arch.openmote = thumbv7m-none-eabi
sprig_arch.cc26x0-cc13x0 = thumbv7m-none-eabi
sprig_arch.iotlab/m3 = thumbv7m-none-eabi
sprig_arch.iotlab/a8-m3 = thumbv7m-none-eabi
sprig_arch.nrf52840 = thumbv7em-none-eabihf
sprig_arch.nrf/nrf52840/dk = thumbv7em-none-eabihf
sprig_arch.nrf/nrf52840/dongle = thumbv7em-none-eabihf
sprig_arch.nrf/nrf5340/dk/application = thumbv8m.main-none-eabihf
sprig_arch.nrf/nrf5340/dk/network = thumbv8m.main-none-eabi
sprig_arch.gecko = thumbv7em-none-eabi

# The CC13x2 and CC26x2 are Cortex-M4, built with soft float; the rest Cortex-M3.
sprig_simplelink_m4 = $(strip $(foreach chip,cc1312 cc1352 cc26x2,$(findstring $(chip),$(BOARD))))
sprig_arch.simplelink = $(if $(sprig_simplelink_m4),thumbv7em-none-eabi,thumbv7m-none-eabi)

sprig_platform_arch = $(or $(sprig_arch.$(TARGET)/$(BOARD)),$(sprig_arch.$(TARGET)))
