//! A report as text.

use std::fmt;

use super::{Report, Ring, ScriptFigures};

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scheme, traffic, nodes) = (&self.scheme, self.traffic, self.nodes);
        writeln!(f, "{scheme}, {traffic} traffic, {nodes} nodes")?;
        write!(
            f,
            "  delivered      {} of {}",
            self.delivered, self.expected
        )?;
        // Rounded down, so that a loss never shows as 100%.
        if let Some(hundredths) = (self.delivered * 10_000).checked_div(self.expected) {
            let share = hundredths as f64 / 100.0;
            write!(f, " ({share}%), to {} nodes", self.receivers.len())?;
        }
        writeln!(f)?;
        if let Some(lost) = self.losses {
            writeln!(
                f,
                "  lost           {} out of reach, {} with an end moving, {} with both at rest",
                lost.out_of_reach, lost.end_moving, lost.ends_at_rest
            )?;
        }
        if let Some(Ring {
            expected,
            delivered,
        }) = self.after_kill
        {
            let killed = self.killed.len();
            writeln!(
                f,
                "  killed         {killed} nodes; {delivered} of {expected} delivered afterwards"
            )?;
        }
        if let Some(figures) = &self.scenario {
            write!(f, "{figures}")?;
        }
        writeln!(f, "  wrong          {}", self.wrong_deliveries)?;
        writeln!(f, "  duplicates     {}", self.duplicates)?;
        let (data, control) = (self.data_tx, self.control_tx);
        writeln!(f, "  IP packets     {data} data, {control} control")?;
        if let Some(wasted) = self.wasted_tx {
            writeln!(f, "  wasted         {wasted} of the data packets")?;
        }
        if let (Some(changes), Some(updates)) = (self.changes, self.update_tx) {
            writeln!(f, "  changes        {changes}, with {updates} updates")?;
        }
        if let Some(frames) = self.frames {
            writeln!(f, "  radio frames   {frames}")?;
        }
        if let Some(latency) = self.latency_ms_mean {
            writeln!(f, "  mean latency   {latency:.0} ms")?;
        }
        if let Some(duty_cycle) = self.duty_cycle_pct {
            writeln!(f, "  duty cycle     {duty_cycle:.2}%, the root aside")?;
        }
        if let Some(matrix) = self.matrix {
            let (root, others) = (matrix.peak_entries_root, matrix.peak_entries_others);
            writeln!(f, "  peak entries   {root} at the root, {others} elsewhere")?;
            writeln!(f, "  searches       {}", matrix.searches)?;
            let twice = matrix.addresses_assigned_twice;
            writeln!(f, "  addresses      {twice} assigned twice")?;
        }
        let state = self.routing_state_bytes_max;
        write!(f, "  routing state  at most {state} bytes a node")
    }
}

impl fmt::Display for ScriptFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for flow in &self.flows {
            let Ring {
                expected,
                delivered,
            } = flow.ring;
            let note = if flow.optional {
                ", which need not arrive"
            } else {
                ""
            };
            writeln!(
                f,
                "  flow           {}: {delivered} of {expected}{note}",
                flow.name.escape_debug()
            )?;
        }
        writeln!(
            f,
            "  late           {}, lost after {} s",
            self.late, self.deadline_s
        )?;
        writeln!(
            f,
            "  not owed       {}, with an end off or cut off",
            self.excused
        )?;
        for event in &self.events {
            let nodes = match &event.nodes[..] {
                [id] => format!("node {id}"),
                nodes => format!("{} nodes", nodes.len()),
            };
            let lost = event.ring.expected - event.ring.delivered;
            let outcome = match (event.outage_s, event.healed) {
                (None, _) => "nothing was owed".to_owned(),
                _ if lost == 0 => "no loss".to_owned(),
                (Some(outage), Some(true)) => format!("{lost} lost, the last after {outage:.1} s"),
                (Some(outage), _) => format!("{lost} lost, and not healed after {outage:.1} s"),
            };
            writeln!(
                f,
                "  event          {} s, {}, {nodes}: {outcome}",
                event.time_s, event.action
            )?;
        }
        Ok(())
    }
}
