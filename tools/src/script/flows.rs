//! Reads the `[[traffic]]` tables of a scenario file.

use anyhow::Result;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::form::{Form, Number};
use super::{Flow, Receivers, Who};
use crate::Topology;
use crate::query::Query;
use crate::scenario::PAYLOAD_BYTES;
use crate::schedule::START;

/// Seconds. A mote takes one serial command in this time.
const SHORTEST_INTERVAL: f64 = 0.05;
/// What `examples/bench` can send.
const SIZES: std::ops::RangeInclusive<usize> = 5..=1024;
/// Pairs of message and possible receiver. Memory grows with them.
const MAX_PAIRS: u64 = 5_000_000;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Order {
    Turns,
    Random,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[traffic]] table")]
pub struct Table {
    name: Option<String>,
    from: Spanned<Value>,
    to: Option<Spanned<Value>>,
    query: Option<Spanned<String>>,
    order: Option<Order>,
    echo: Option<bool>,
    addresses_at: Option<Number>,
    interval: Number,
    size: Option<Spanned<usize>>,
    start: Option<Number>,
    length: Number,
}

pub fn read(form: Form<'_>, tables: &[Spanned<Table>], topology: &Topology) -> Result<Vec<Flow>> {
    let (mut flows, mut pairs) = (Vec::new(), 0_u64);
    for (table, number) in tables.iter().zip(1..) {
        let flow = flow(form, table, number, topology)?;
        let nodes = topology.nodes.len() as u64;
        let senders = match &flow.from {
            Who::Root => 1,
            Who::Others => nodes,
            Who::Nodes(nodes) => nodes.len() as u64,
        };
        let receivers = flow.query().map_or(1, |_| nodes);
        pairs = pairs.saturating_add(
            (flow.length.div_ceil(flow.interval)).saturating_mul(senders * receivers),
        );
        if pairs > MAX_PAIRS {
            let cause =
                format!("the traffic comes to more than {MAX_PAIRS} pairs of message and receiver");
            return Err(form.fault(table, cause));
        }
        flows.push(flow);
    }
    Ok(flows)
}

fn flow(
    form: Form<'_>,
    spanned: &Spanned<Table>,
    number: usize,
    topology: &Topology,
) -> Result<Flow> {
    let table = spanned.get_ref();
    let size = (table.size.as_ref()).map(|size| form.within("size", size, SIZES));
    let start = (table.start.as_ref()).map_or(Ok(START), |start| form.time("start", start))?;
    let from = form.who(&table.from, topology)?;
    let to = match (&table.to, &table.query) {
        (Some(to), None) => {
            let who = form.who(to, topology)?;
            let alone = who == Who::Root || matches!(&who, Who::Nodes(nodes) if nodes.len() == 1);
            if alone && who == from {
                return Err(form.fault(to, "the only receiver is the sender"));
            }
            let addresses_at =
                table
                    .addresses_at
                    .as_ref()
                    .map(|at| match form.time("addresses_at", at)? {
                        time if time > start => {
                            Err(form.fault(at, "`addresses_at` is after the traffic's start"))
                        }
                        time => Ok(time),
                    });
            Receivers::Unicast {
                who,
                random: table.order == Some(Order::Random),
                echo: table.echo == Some(true),
                addresses_at: addresses_at.transpose()?,
            }
        }
        (None, Some(text)) => {
            if table.order.is_some() || table.echo.is_some() || table.addresses_at.is_some() {
                return Err(form.fault(
                    text,
                    "`order`, `echo` and `addresses_at` do not go with `query`",
                ));
            }
            let query = text.get_ref().to_lowercase().parse::<Query>();
            let query = query.map_err(|cause| form.fault(text, cause))?;
            for constraint in &query.0 {
                form.column(text, &constraint.name, topology)?;
            }
            Receivers::Group(query)
        }
        _ => return Err(form.fault(spanned, "traffic needs either `to` or `query`")),
    };
    Ok(Flow {
        name: (table.name.clone()).unwrap_or_else(|| format!("traffic {number}")),
        line: form.line(spanned),
        from,
        to,
        interval: form.duration("interval", &table.interval, SHORTEST_INTERVAL)?,
        size: size.unwrap_or(Ok(PAYLOAD_BYTES))?,
        start,
        length: form.duration("length", &table.length, SHORTEST_INTERVAL)?,
    })
}
