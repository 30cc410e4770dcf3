//! The few requests of GDB's remote protocol that it takes to steer QEMU.

use anyhow::{Context, Result, ensure};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout};

/// A stub on a child's standard input and output.
pub struct Stub {
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl Stub {
    pub fn new(child: &mut Child) -> Result<Self> {
        Ok(Self {
            requests: child.stdin.take().context("no input")?,
            replies: BufReader::new(child.stdout.take().context("no output")?),
        })
    }

    fn send(&mut self, request: &str) -> Result<()> {
        let sum = request.bytes().fold(0, u8::wrapping_add);
        // The plus sign acknowledges the last reply.
        let packet = format!("+${request}#{sum:02x}");
        Ok(self.requests.write_all(packet.as_bytes())?)
    }

    fn ask(&mut self, request: &str, expected: &str) -> Result<()> {
        self.send(request)?;
        let mut reply = Vec::new();
        self.replies.skip_until(b'$')?;
        self.replies.read_until(b'#', &mut reply)?;
        let reply = String::from_utf8_lossy(&reply);
        ensure!(
            reply.starts_with(expected),
            "QEMU answered {request} with '{reply}'"
        );
        Ok(())
    }

    pub fn run_to(&mut self, address: u64) -> Result<()> {
        self.ask(&format!("Z0,{address:x},2"), "OK")?;
        self.ask("c", "T05")?;
        self.ask(&format!("z0,{address:x},2"), "OK")
    }

    pub fn step(&mut self) -> Result<()> {
        self.ask("s", "T05")
    }

    /// Runs a command of QEMU's monitor that prints nothing.
    pub fn monitor(&mut self, command: &str) -> Result<()> {
        let hex: String = command.bytes().map(|byte| format!("{byte:02x}")).collect();
        self.ask(&format!("qRcmd,{hex}"), "OK")
    }

    pub fn kill(&mut self) -> Result<()> {
        self.send("k")
    }
}
