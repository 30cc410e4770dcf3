//! What a node asks of RPL to get its tree built or mended.

use crate::engine::context::{Boot, Context, Request};
use crate::engine::timers::{SECOND, Timer};
use crate::error::Error;
use crate::wire::iid::Iid;

/// Refuses a child's report that comes from the parent, and has RPL repair that loop.
///
/// RPL finds loops by its DAOs and by an option on data packets, and under Sprig it may have
/// neither. In a loop, summaries would keep each other alive.
pub fn check_child(cx: &mut Context, from: &Iid) -> Result<(), Error> {
    if cx.is_parent(from) {
        cx.request = Some(Request::Repair);
        return Err(Error::Loop);
    }
    Ok(())
}

/// Has RPL ask for a parent one to two seconds after boot. By itself it waits for up to 45.
pub fn solicit_after_boot(cx: &mut Context, timer: Timer) {
    match cx.boot {
        Boot::Started => {
            cx.delay(timer, SECOND + SECOND / 4, SECOND / 2 - 1);
            cx.boot = Boot::Waiting;
        }
        Boot::Waiting if cx.timers.expired(timer) => {
            if !cx.root && cx.parent.is_none() {
                cx.request = Some(Request::Solicit);
            }
            cx.boot = Boot::Over;
        }
        Boot::Waiting | Boot::Over => {}
    }
}
