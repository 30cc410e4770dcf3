// The network that the bench simulations share. Mote 1 is the root.
//
//                 2           6
//     9 - 8 - 1 <   > 4 - 5 <
//                 3           7

/** @type {Record<number, {position: number[], kind: number, temp: number}>} */
const FIELD = {
  1: { position: [0, 0], kind: 0, temp: 20 },
  2: { position: [35, 20], kind: 2, temp: 21 },
  3: { position: [35, -20], kind: 1, temp: 25 },
  4: { position: [70, 0], kind: 3, temp: 22 },
  5: { position: [110, 0], kind: 4, temp: 24 },
  6: { position: [145, 20], kind: 2, temp: 27 },
  7: { position: [145, -20], kind: 3, temp: 28 },
  8: { position: [-40, 0], kind: 1, temp: 19 },
  9: { position: [-80, 0], kind: 2, temp: 24 },
};
const EVERYONE = Object.keys(FIELD).map(Number);

/** A story turns this off if its firmware routes only unicast. */
const firmware = { features: true };

/** A range command, and the motes that match it. */
const WARM = "range kind 2 3 temp 22 27";
const WARM_MOTES = [4, 6, 9];

/**
 * Switches on a mote of the field, with its features.
 * @param {number} mote
 */
function boot(mote) {
  // Cooja starts a script at the first serial line, so mote 1 is on from the start.
  if (!sim.getMoteWithID(mote)) {
    powerOn(mote, FIELD[mote].position);
  }
  // A longer wait would let a rebooted root join its old TSCH network as a child.
  sleep(0.01);
  if (firmware.features) {
    command(mote, `set kind ${FIELD[mote].kind}`);
    command(mote, `set temp ${FIELD[mote].temp}`);
  }
  if (mote === 1) {
    command(mote, "root");
  }
}

/** @param {number[]} motes */
function bootAndJoin(motes) {
  motes.forEach(boot);
  awaitJoin(motes);
}

/** Gives a CAEsAR root the field's features as its schema. */
function setSchema() {
  command(1, "parameter kind 0 7 1 multi");
  command(1, "parameter temp -10 40 1 dynamic");
  command(1, "schema");
}

/** Sets the schema, and waits for it to go down and the filters to come up. */
function announceSchema() {
  setSchema();
  sleep(90);
}
