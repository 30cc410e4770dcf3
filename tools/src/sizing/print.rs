//! A plan as text.

use std::fmt;

use super::{Cost, Estimate, Sizing};

pub fn percent(rate: f64) -> String {
    if rate > 0.0 && rate < 0.0001 {
        return "under 0.01%".to_owned();
    }
    format!("{:.2}%", rate * 100.0)
}

impl fmt::Display for Sizing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, fan_out, depth) = (self.nodes, self.fan_out, self.depth);
        writeln!(f, "{nodes} nodes, fan-out {fan_out}, depth {depth}")?;
        for (name, estimate) in &self.schemes {
            write!(f, "\n{name}\n{estimate}")?;
        }
        for (name, cause) in &self.refused {
            writeln!(f, "\n{name}\n  not possible: {cause}")?;
        }
        let (storing, lite) = (self.rpl_storing_bytes, self.rpl_lite_root_bytes);
        writeln!(f, "\nstock RPL, unicast only")?;
        writeln!(
            f,
            "  storing mode   {storing} bytes of routes on every router"
        )?;
        write!(f, "  RPL Lite       {lite} bytes of routes on the root")
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, value) in &self.settings {
            writeln!(f, "  #define {name} {value}")?;
        }
        writeln!(f, "  routing state  {} bytes a node", self.state_bytes)?;
        if !self.filter_bytes.is_empty() {
            let size = |(name, bytes): (&String, _)| format!("{} {bytes}", name.escape_debug());
            let sizes: Vec<String> = self.filter_bytes.iter().map(size).collect();
            writeln!(f, "  filter bytes   {}", sizes.join(", "))?;
        }
        if let Some(cost) = self.unicast {
            writeln!(f, "  unicast        {cost}")?;
        }
        if let Some(cost) = self.group {
            writeln!(f, "  group          {cost}")?;
        }
        let (start, hourly) = (self.control_tx_at_start, self.control_tx_per_hour);
        writeln!(
            f,
            "  control        {start} packets at the start, then {hourly:.0} an hour"
        )?;
        let (mean, max) = (self.control_bytes_mean, self.control_bytes_max);
        writeln!(
            f,
            "  control size   {mean:.0} bytes on average, at most {max}"
        )
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rate, needed, extra) = (
            percent(self.false_positive_rate),
            self.needed_tx,
            self.extra_tx,
        );
        write!(
            f,
            "{rate} false positives, {needed:.2} {extra:+.2} transmissions a packet"
        )?;
        if self.delivery_rate < 1.0 {
            write!(f, ", {} LOST", percent(1.0 - self.delivery_rate))?;
        }
        Ok(())
    }
}
