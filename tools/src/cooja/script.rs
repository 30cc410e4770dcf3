//! The script that types commands into the motes and logs what they print.
//!
//! Cooja rewrites a script by pattern matching, even inside strings. So the script holds nothing
//! of the user's, and reads its commands from a file as data.

use crate::bench::serial::{BOOT, Command, KILL, MOVE};
use crate::{MILLISECOND, SECOND, Time};

pub const COMMANDS: &str = "commands.tsv";

const DRIVER: &str = r#"
TIMEOUT(@LIMIT@);
var file = sim.getCooja().restorePortablePath(new java.io.File("[CONFIG_DIR]/@COMMANDS@"));
var commands = java.nio.file.Files.readAllLines(file.toPath());
var motes = sim.getMotes();
var row = {}, addresses = {}, next = 0, frames = -1;
for (var i = 0; i < motes.length; i++) row[motes[i].getID()] = i;

function wakeAt(ms) {
  GENERATE_MSG(Math.max(0, ms - sim.getSimulationTimeMillis()), "driver wake");
}

function type(node, text) {
  log.log(sim.getSimulationTime() + " " + node + " typed " + text + "\n");
  write(motes[Number(node)], text);
}

function place(target, x, y, z) {
  target.getInterfaces().getPosition().setCoordinates(x, y, z);
}

/* A new mote takes the id and the place of one that has been removed. */
function boot(node) {
  var old = motes[node], at = old.getInterfaces().getPosition();
  motes[node] = old.getType().generateMote(sim);
  motes[node].getInterfaces().getMoteID().setMoteID(old.getID());
  place(motes[node], at.getXCoordinate(), at.getYCoordinate(), at.getZCoordinate());
  sim.addMote(motes[node]);
}

/* A key is a node, perhaps followed by @ and the millisecond at which its address was noted. */
function addressOf(key) {
  var part = key.split("@"), held = addresses[part[0]] || [];
  var known = held.filter(function (entry) { return part.length == 1 || entry.ms <= Number(part[1]); });
  return known.length > 0 && known[known.length - 1].text;
}

function typeDueCommands() {
  for (; next < commands.size(); next++) {
    var field = String(commands.get(next)).split("\t");
    if (Number(field[0]) > sim.getSimulationTimeMillis()) return wakeAt(Number(field[0]));
    var target = motes[Number(field[1])], word = field[3].split(" ");
    if (word[0] == "@KILL@") {
      /* A frame whose sender is removed would stay on the air for ever. */
      if (target.getInterfaces().getRadio().isTransmitting()) return wakeAt(sim.getSimulationTimeMillis() + 1);
      log.log(sim.getSimulationTime() + " " + field[1] + " killed\n");
      sim.removeMote(target);
    } else if (word[0] == "@BOOT@") boot(Number(field[1]));
    else if (word[0] == "@MOVE@") place(target, Number(word[1]), Number(word[2]), target.getInterfaces().getPosition().getZCoordinate());
    else if (field[2] == "-") type(field[1], field[3]);
    else if (addressOf(field[2])) type(field[1], field[3] + " " + addressOf(field[2]));
  }
  frames = sim.getRadioMedium().COUNTER_TX;
  GENERATE_MSG(1000, "driver done");
}

wakeAt(0);
while (true) {
  YIELD();
  var line = String(msg);
  if (line == "driver wake") {
    typeDueCommands();
  } else if (line == "driver done") {
    log.log("frames " + frames + "\n");
    log.testOK();
  } else {
    log.log(time + " " + row[id] + " " + line + "\n");
    if (line.indexOf("bench address ") == 0) {
      addresses[row[id]] = (addresses[row[id]] || []).concat({ ms: time / 1000, text: line.split(" ")[2] });
    }
    if (line.indexOf("bench error ") == 0) log.testFailed();
  }
}
"#;

/// The script for a run whose last command is due at `end`.
pub fn driver(end: Time) -> String {
    let limit = (end + 10 * SECOND) / MILLISECOND;
    (DRIVER.replace("@LIMIT@", &limit.to_string()))
        .replace("@COMMANDS@", COMMANDS)
        .replace("@KILL@", KILL)
        .replace("@BOOT@", BOOT)
        .replace("@MOVE@", MOVE)
}

/// One line for each command: milliseconds, node, the node whose address to append, and text.
pub fn table(commands: &[Command]) -> String {
    let line = |command: &Command| {
        let Command { node, text, .. } = command;
        let to = (command.address_of).map_or("-".to_owned(), |node| node.to_string());
        let at = (command.address_at).map_or(String::new(), |at| format!("@{}", at / MILLISECOND));
        format!("{}\t{node}\t{to}{at}\t{text}\n", command.time / MILLISECOND)
    };
    commands.iter().map(line).collect()
}
