// Time, motes and the verdict, for any firmware.
// Cooja's engine knows only part of ES6: no classes, spread or destructuring.

/** @type {((mote: number, line: string) => void)[]} */
const listeners = [];
let alarms = 0;

/** @returns {number} Simulated seconds. */
function now() {
  return sim.getSimulationTimeMillis() / 1000;
}

/** @param {string} text */
function note(text) {
  log.log(`${now().toFixed(1)} s: ${text}\n`);
}

/**
 * @param {string} reason
 * @returns {never}
 */
function fail(reason) {
  note(`failed: ${reason}`);
  throw new TestFailed();
}

/** @returns {never} */
function pass() {
  note("passed");
  throw new TestOK();
}

/**
 * Runs the simulation until `done` holds, or for `seconds` at most.
 * @param {number} seconds
 * @param {() => boolean} done
 * @returns {boolean} Whether it holds.
 */
function waitUntil(seconds, done) {
  const alarm = `alarm ${++alarms}`;
  GENERATE_MSG(seconds * 1000, alarm);
  while (!done()) {
    YIELD();
    if (String(msg) === alarm) {
      return done();
    }
    for (let i = 0; i < listeners.length; i++) {
      listeners[i](Number(id), String(msg));
    }
  }
  return true;
}

/** @param {number} seconds */
function sleep(seconds) {
  waitUntil(seconds, () => false);
}

/**
 * Switches on a new mote.
 * @param {number} mote
 * @param {number[]} position
 * @param {number} [type] Which of the simulation's mote types. The first by default.
 */
function powerOn(mote, position, type) {
  // Motes that start in the same millisecond would keep colliding.
  sleep(1.137);
  const created = sim.getMoteTypes()[type || 0].generateMote(sim);
  created.getInterfaces().getMoteID().setMoteID(mote);
  created.getInterfaces().getPosition().setCoordinates(position[0], position[1], 0);
  sim.addMote(created);
  sleep(0.01);
}

/** @param {number} mote */
function powerOff(mote) {
  sim.removeMote(sim.getMoteWithID(mote));
  sleep(1);
}

/**
 * @param {number} mote
 * @param {number[]} position
 */
function moveTo(mote, position) {
  sim.getMoteWithID(mote).getInterfaces().getPosition().setCoordinates(position[0], position[1], 0);
}
