//! The release's library.

use std::sync::LazyLock;

use sprig_test_network::Library;

pub static RELEASE: LazyLock<Library> = LazyLock::new(|| {
    let path = std::env::var_os("SPRIG_RELEASE_LIB")
        .expect("SPRIG_RELEASE_LIB must name the release's shared object. `make compat` builds it");
    // SAFETY: the object is a build of Sprig, which runs nothing when it is loaded. It is leaked,
    // so its functions stay.
    unsafe {
        let object = libloading::Library::new(&path)
            .unwrap_or_else(|error| panic!("cannot load SPRIG_RELEASE_LIB: {error}"));
        let object = Box::leak(Box::new(object));
        Library::from_symbols(|name| *object.get(name.as_bytes()).unwrap())
    }
});
