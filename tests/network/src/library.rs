//! The functions of one build of the library.

use std::ffi::{c_char, c_void};

use sprig_ffi::*;

macro_rules! library {
    (
        released { $($name:ident($($argument:ty),*);)* }
        added { $($new:ident($($new_argument:ty),*);)* }
    ) => {
        /// The functions that a node calls. Only this checkout is sure to have the added ones.
        pub struct Library {
            $(pub(crate) $name: unsafe extern "C" fn($($argument),*) -> sprig_result_t,)*
            $(pub(crate) $new: Option<unsafe extern "C" fn($($new_argument),*) -> sprig_result_t>,)*
        }

        impl Library {
            /// The library of this checkout.
            pub const CURRENT: &Self = &Self { $($name,)* $($new: Some($new),)* };

            /// Another build, whose functions `find` looks up by name.
            ///
            /// # Safety
            ///
            /// `find` returns the function that `sprig.h` declares, and it stays loaded.
            pub unsafe fn from_symbols(find: impl Fn(&str) -> *const c_void) -> Self {
                Self {
                    // SAFETY: the caller vouches for the type.
                    $($name: unsafe {
                        std::mem::transmute::<
                            *const c_void,
                            unsafe extern "C" fn($($argument),*) -> sprig_result_t,
                        >(find(stringify!($name)))
                    },)*
                    $($new: None,)*
                }
            }
        }
    };
}

library! {
    released {
        sprig_node_init(*mut sprig_node_t, *const sprig_config_t);
        sprig_node_handle_status(*mut sprig_node_t, *const sprig_status_t);
        sprig_node_handle_groups(*mut sprig_node_t, *const *const u8, u16);
        sprig_node_handle_input(*mut sprig_node_t, *const sprig_packet_t);
        sprig_node_handle_output(*mut sprig_node_t, *const sprig_packet_t);
        sprig_node_handle_dao(*mut sprig_node_t, *const sprig_packet_t, u16);
        sprig_node_handle_sent(*mut sprig_node_t, u16);
        sprig_node_poll(*mut sprig_node_t, *mut sprig_packet_t);
        sprig_node_deadline(*mut sprig_node_t);
        sprig_node_next_hop(*mut sprig_node_t, *const u8, *mut u8);
        sprig_node_is_reachable(*mut sprig_node_t);
        sprig_node_counter(*mut sprig_node_t, u16, *mut u16);
        sprig_node_set_feature(*mut sprig_node_t, *const c_char, i16);
        sprig_node_add_feature(*mut sprig_node_t, *const c_char, i16);
        sprig_node_remove_feature(*mut sprig_node_t, *const c_char);
        sprig_node_build_address(*mut sprig_node_t, *mut u8, *const sprig_range_t, u16);
        sprig_caesar_set_schema(*mut sprig_node_t, *const sprig_schema_t);
        sprig_caesar_schema_state(*mut sprig_node_t);
        sprig_caesar_poll_change(*mut sprig_node_t);
        sprig_caesar_values(*mut sprig_node_t, *const c_char, *mut i16, u16);
        sprig_caesar_make_anycast(*mut u8);
        sprig_caesar_set_address(*mut u8, *const u8, u16);
        sprig_matrix_status(*mut sprig_node_t, *mut sprig_matrix_status_t);
        sprig_matrix_identify(*mut sprig_node_t, *const u8);
        sprig_orpl_handle_ack(*mut sprig_node_t, *const u8);
        sprig_orpl_rank(*mut sprig_node_t);
        sprig_mac_init(*mut sprig_mac_t, *const sprig_mac_config_t);
        sprig_mac_step(*mut sprig_mac_t, *mut sprig_radio_t, *mut sprig_node_t);
        sprig_mac_send(*mut sprig_mac_t, *const sprig_frame_t, *mut sprig_node_t);
        sprig_mac_poll(*mut sprig_mac_t, *mut sprig_frame_t);
    }
    added {
        sprig_node_has_room(*mut sprig_node_t, u16);
        sprig_node_poll_tree(*mut sprig_node_t);
    }
}
