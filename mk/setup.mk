# Finds the tools, and installs the missing ones where there is apt.

LLVM_VERSION := 22

# An LLVM tool, under Debian's versioned name or its plain one. The shell looks
# it up when the recipe runs, which may be just after it was installed.
llvm = $$(command -v $1-$(LLVM_VERSION) || echo $1)

# $(call need,test,Debian packages): installs the packages unless the test passes.
need = { $1; } >/dev/null 2>&1 || mk/install.sh $2

.PHONY: need-cargo need-host need-llvm

need-cargo:
	@command -v $(CARGO) >/dev/null || \
	  { echo "Sprig: cargo is missing. Install Rust from https://rustup.rs" >&2; exit 1; }

# bindgen loads libclang.
need-host: need-cargo
	@$(call need,command -v cc,gcc libc6-dev)
	@$(call need,test -n "$$LIBCLANG_PATH" || ls -d /usr/lib/llvm-*/lib/libclang.so \
	  || ls -d /usr/lib*/libclang.so || xcode-select -p,libclang-dev)

need-llvm:
	@$(call need,$(foreach t,clang ld.lld llvm-objcopy,command -v $(call llvm,$t) &&) true, \
	  $(addsuffix -$(LLVM_VERSION),clang lld llvm))
