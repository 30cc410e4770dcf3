# Finds the tools, and installs the missing ones where there is apt.

LLVM_VERSION := 22

# An LLVM tool, under Debian's versioned name or its plain one. The shell looks
# it up when the recipe runs, which may be just after it was installed.
llvm = $$(command -v $1-$(LLVM_VERSION) || echo $1)

# $(call need,test,Debian packages): installs the packages unless the test passes.
need = { $1; } >/dev/null 2>&1 || mk/install.sh $2

.PHONY: need-cargo need-host need-motes need-emulators need-peers need-linters need-luacheck need-node

need-cargo:
	@command -v $(CARGO) >/dev/null || \
	  { echo "Sprig: cargo is missing. Install Rust from https://rustup.rs" >&2; exit 1; }

# bindgen loads libclang.
need-host: need-cargo
	@$(call need,command -v cc,gcc libc6-dev)
	@$(call need,test -n "$$LIBCLANG_PATH" || ls -d /usr/lib/llvm-*/lib/libclang.so \
	  || ls -d /usr/lib*/libclang.so || xcode-select -p,libclang-dev)

# LLVM's tools, and a Rust compiler that can build core for MSP430.
need-motes: need-cargo
	@$(call need,command -v cc,gcc libc6-dev)
	@$(call need,$(foreach t,clang ld.lld llvm-objcopy,command -v $(call llvm,$t) &&) true, \
	  $(addsuffix -$(LLVM_VERSION),clang lld llvm))
	@$(call need,test -n "$(source_cargo)",rustc-web cargo-web rust-web-src)

QEMU ?= $(or $(shell command -v qemu-system-arm),$(BUILD)/tools/qemu-system-arm)

need-emulators:
	@$(call need,command -v mspdebug,mspdebug)
	@$(QEMU) --version >/dev/null 2>&1 || mk/unpack-qemu.sh $(BUILD)/tools

# The outside programs that the command is tested with.
venv := $(abspath $(BUILD))/tools/venv

need-peers:
	@$(call need,command -v tshark,tshark)
	@test -x $(venv)/bin/iotlab-experiment || { \
	  $(call need,python3 -c 'import ensurepip',python3-venv) && python3 -m venv $(venv) && \
	  $(venv)/bin/pip install -q --disable-pip-version-check iotlabcli==3.3.2; }

LINTERS := clang-format cppcheck shellcheck shfmt

need-linters: need-host
	@$(call need,$(foreach t,$(LINTERS),command -v $t &&) true,$(LINTERS))

need-luacheck:
	@$(call need,command -v luacheck,lua-check)

need-node:
	@$(call need,command -v npx,nodejs npm)
