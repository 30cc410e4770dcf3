//! What is written once for all schemes: the forwarder with its queue and its memory of packets,
//! and timers, Trickle and the rate limiter.
//!
//! A scheme sees the forwarder only through [`router::Router`], in which it names a packet's next
//! step, and through [`router::Outbox`], for the packets that it makes itself.

pub mod context;
pub mod forwarder;
mod history;
mod job;
pub mod limiter;
pub mod queue;
pub mod recent;
pub mod router;
pub mod timers;
pub mod trickle;
