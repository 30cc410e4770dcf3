//! `sprig plan`.

use anyhow::{Context, Result};
use clap::{ArgGroup, Args};
use sprig::schema::Schema;
use sprig::scheme::Stack;
use sprig::sizing::{Goal, Request, Sizing};

use super::render;

#[derive(Args)]
#[command(group = ArgGroup::new("goal").required(true))]
pub struct Plan {
    /// Plan only this scheme or pair. Repeat it for more [default: each of Sprig's schemes]
    #[arg(long = "scheme", value_name = "NAME[,NAME]")]
    schemes: Vec<Stack>,
    /// Nodes in the network, with the root
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// Children of each router
    #[arg(long, value_name = "N")]
    fan_out: usize,
    /// The features, such as 'kind=0..4,temp=-20..60/2:dynamic,sensor=0..7:multi'
    #[arg(long)]
    schema: Option<Schema>,
    /// Find the fewest false positives within this RAM budget
    #[arg(long, value_name = "BYTES", group = "goal")]
    state_bytes: Option<u16>,
    /// Find the least RAM that keeps to this rate, such as 0.01
    #[arg(long, value_name = "RATE", group = "goal")]
    false_positives: Option<f64>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Plan {
    pub fn perform(self) -> Result<String> {
        let budget = self.state_bytes.map(Goal::StateBytes);
        let goal = budget.or(self.false_positives.map(Goal::FalsePositives));
        let request = Request {
            nodes: self.nodes,
            fan_out: self.fan_out,
            schema: self.schema.unwrap_or_default(),
            goal: goal.context("give --state-bytes or --false-positives")?,
        };
        render(&Sizing::new(&request, &self.schemes)?, self.json)
    }
}
