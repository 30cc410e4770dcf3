//! CAEsAR's schema, and the calls that only CAEsAR has.
//!
//! Every `unsafe` block here passes a node that has been set up, and buffers of the stated lengths.

use sprig_ffi::*;

use crate::node::{Node, c_name};
use crate::result::{Error, done};
use crate::wire::{Address, address};

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub min: i16,
    pub max: i16,
    pub step: u16,
    pub dynamic: bool,
    pub multi: bool,
}

/// A static parameter of one value, in steps of one.
pub fn parameter(name: &'static str, min: i16, max: i16) -> Parameter {
    Parameter {
        name,
        min,
        max,
        step: 1,
        dynamic: false,
        multi: false,
    }
}

/// The rest of `sprig_schema_t`.
#[derive(Clone, Copy, Debug)]
pub struct Sizing {
    pub nodes: u16,
    pub hashes: u8,
    pub address_bytes: u8,
}

impl Sizing {
    pub const DEFAULT: Self = Self {
        nodes: 100,
        hashes: 3,
        address_bytes: 32,
    };
}

impl Node {
    pub fn set_schema(&mut self, parameters: &[Parameter], sizing: Sizing) -> Result<(), Error> {
        let names = Vec::from_iter(parameters.iter().map(|parameter| c_name(parameter.name)));
        let mut raw = Vec::new();
        for (name, parameter) in names.iter().zip(parameters) {
            raw.push(sprig_parameter_t {
                name: name.as_ptr(),
                min: parameter.min,
                max: parameter.max,
                step: parameter.step,
                flags: u16::from(parameter.dynamic) * SPRIG_PARAMETER_DYNAMIC
                    + u16::from(parameter.multi) * SPRIG_PARAMETER_MULTI,
            });
        }
        let schema = sprig_schema_t {
            parameters: raw.as_ptr(),
            count: raw.len() as u16,
            nodes: sizing.nodes,
            hashes: sizing.hashes.into(),
            address_bytes: sizing.address_bytes.into(),
        };
        done(unsafe { (self.library.sprig_caesar_set_schema)(self.raw(), &schema) })
    }

    pub fn schema_state(&self) -> Result<(), Error> {
        done(unsafe { (self.library.sprig_caesar_schema_state)(self.raw()) })
    }

    /// The keys of the parameters whose values have changed since the last call.
    pub fn changes(&mut self) -> Vec<u8> {
        let poll = || unsafe { (self.library.sprig_caesar_poll_change)(self.raw()) };
        let keys = std::iter::repeat_with(poll).take_while(|&key| key != 0);
        keys.map(|key| key.try_into().unwrap()).collect()
    }

    /// Lists values into `values`, and returns how many there are.
    pub fn list_values(&self, name: &str, values: &mut [i16]) -> Result<usize, Error> {
        let (list, name) = (self.library.sprig_caesar_values, c_name(name));
        let (first, capacity) = (values.as_mut_ptr(), values.len() as u16);
        Error::check(unsafe { list(self.raw(), name.as_ptr(), first, capacity) }).map(usize::from)
    }

    pub fn values(&self, name: &str) -> Result<Vec<i16>, Error> {
        let mut values = [0; 300];
        let count = self.list_values(name, &mut values)?;
        Ok(values[..count].to_vec())
    }

    pub fn make_anycast(&self, address: &mut Address) -> Result<(), Error> {
        done(unsafe { (self.library.sprig_caesar_make_anycast)(address.as_mut_ptr()) })
    }

    /// The multicast address of some nodes.
    pub fn set_address(&self, nodes: &[usize]) -> Result<Address, Error> {
        let nodes = Vec::from_iter(nodes.iter().copied().map(address));
        let (build, mut set) = (self.library.sprig_caesar_set_address, [0; 16]);
        done(unsafe { build(set.as_mut_ptr(), nodes.as_ptr().cast(), nodes.len() as u16) })?;
        Ok(set)
    }
}
