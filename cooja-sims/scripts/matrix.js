// Asks motes that run examples/bench with Mobile Matrix where they stand.

/** The states, in the order of their numbers. */
const STATES = ["joining", "home", "someone moved", "node moved", "parent moved"];
/** Imax + Ik * Imin in seconds of 1,024 ms, and a moment for the offers. */
const DETECTION = 70;

/**
 * @param {number} mote
 * @param {string} key A field of its `bench matrix` line.
 * @returns {number}
 */
function matrixField(mote, key) {
  return Number(command(mote, "stats").split(` ${key}=`)[1].split(/\s/)[0]);
}

/**
 * @param {number} mote
 * @param {string} expected One of STATES.
 */
function expectState(mote, expected) {
  const state = STATES[matrixField(mote, "state")];
  if (state !== expected) {
    fail(`the state of mote ${mote} is "${state}", not "${expected}"`);
  }
}

/**
 * Waits until the motes hold addresses of Matrix's, and fails if any two motes share one.
 * @param {number[]} motes
 */
function awaitAddresses(motes) {
  const lacking = () => motes.filter((mote) => !/::ff:fe00:/.test(addresses[mote]));
  if (!waitUntil(600, () => lacking().length === 0)) {
    fail(`motes ${lacking()} got no address`);
  }
  const held = Object.keys(addresses).map((mote) => addresses[Number(mote)]);
  if (held.some((address, index) => held.indexOf(address) !== index)) {
    fail(`an address is held twice: ${held}`);
  }
  note(`motes ${motes} have addresses`);
}
