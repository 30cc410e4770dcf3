//! The link layer: one of two MACs, behind one face.

use clap::ValueEnum;

use super::agenda::Agenda;
use super::carried::{Event, Packet};
use super::csma::Csma;
use super::lpl::Lpl;
use super::radio::Radio;
use crate::Time;
use crate::library::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mac {
    /// Contiki-NG's default, whose radio is always on
    Csma,
    /// Sprig's low-power listening
    Lpl,
}

impl Mac {
    pub fn name(self) -> &'static str {
        match self {
            Self::Csma => "csma",
            Self::Lpl => "lpl",
        }
    }
}

pub enum Link<T> {
    Csma(Csma<T>),
    Lpl(Lpl<T>),
}

impl<T: Clone> Link<T> {
    pub fn new(mac: Mac, radio: Radio, nodes: usize) -> Self {
        match mac {
            Mac::Csma => Self::Csma(Csma::new(radio, nodes)),
            Mac::Lpl => Self::Lpl(Lpl::new(radio, nodes)),
        }
    }

    pub fn radio(&mut self) -> &mut Radio {
        match self {
            Self::Csma(mac) => &mut mac.radio,
            Self::Lpl(mac) => &mut mac.radio,
        }
    }

    /// The most payload that a frame holds.
    pub fn room(&self, broadcast: bool) -> usize {
        match self {
            Self::Csma(_) => super::csma::room(broadcast),
            Self::Lpl(_) => sprig_sys::SPRIG_MAC_MAX_PAYLOAD.into(),
        }
    }

    /// Names the root, whose radio stays on.
    pub fn keep_awake(&mut self, root: usize) {
        if let Self::Lpl(mac) = self {
            mac.root = root;
        }
    }

    /// Switches a node on or off. Either way it loses its queue.
    pub fn power(&mut self, agenda: &mut Agenda, node: usize, on: bool) {
        match self {
            Self::Csma(mac) => mac.power(node, on),
            Self::Lpl(mac) => mac.power(agenda, node, on),
        }
    }

    /// Returns false if the queue is full. `origin` is the library that has polled the packet.
    pub fn send(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        packet: Packet<T>,
        origin: Option<&mut Node>,
    ) -> bool {
        match self {
            Self::Csma(mac) => mac.send(agenda, node, packet),
            Self::Lpl(mac) => mac.send(agenda, node, packet, origin),
        }
    }

    /// Handles [`Timer::Mac`](super::agenda::Timer::Mac).
    pub fn step(
        &mut self,
        agenda: &mut Agenda,
        node: usize,
        library: Option<&mut Node>,
    ) -> Vec<Event<T>> {
        match self {
            Self::Csma(mac) => mac.step(agenda, node),
            Self::Lpl(mac) => mac.step(agenda, node, library),
        }
    }

    /// The share of a node's life for which its radio has been on, if it ever sleeps.
    pub fn duty_cycle(&self, node: usize, now: Time) -> Option<f64> {
        match self {
            Self::Csma(_) => None,
            Self::Lpl(mac) => mac.duty_cycle(node, now),
        }
    }
}
