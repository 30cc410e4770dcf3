// Who is owed which message. A wrong delivery or a duplicate fails at once.

/** @type {Record<number, {owed: number[], got: number[]}>} */
const ledger = {};

/**
 * @param {number} message
 * @param {number[]} receivers
 */
function owe(message, receivers) {
  ledger[message] = { owed: receivers, got: [] };
}

/**
 * @param {number} message
 * @param {number} mote
 */
function delivered(message, mote) {
  const entry = ledger[message];
  if (!entry || entry.owed.indexOf(mote) < 0) {
    fail(`mote ${mote} got message ${message}, which was not for it`);
  }
  if (entry.got.indexOf(mote) >= 0) {
    fail(`mote ${mote} got message ${message} twice`);
  }
  entry.got.push(mote);
}

/**
 * @param {number} message
 * @returns {number[]} The motes that still wait for it.
 */
function missing(message) {
  const entry = ledger[message];
  return entry.owed.filter((mote) => entry.got.indexOf(mote) < 0);
}

/**
 * Fails unless the messages reach all of their receivers. Then listens on for stray copies.
 * @param {string} what
 * @param {number[]} messages
 */
function expectDelivery(what, messages) {
  const late = () => messages.filter((message) => missing(message).length > 0);
  if (!waitUntil(120, () => late().length === 0)) {
    const lost = late().map((message) => `${message} (motes ${missing(message)})`);
    fail(`${what}: lost message ${lost.join(", ")}`);
  }
  note(`${what}: delivered`);
  sleep(10);
}

/**
 * Sends every ten seconds until three messages in a row reach all of their receivers.
 * @param {string} what
 * @param {number} seconds How long that may take.
 * @param {() => number} send Sends one message and returns its number.
 */
function expectRecovery(what, seconds, send) {
  const start = now();
  let lastLoss = start;
  for (let streak = 0; streak < 3; ) {
    const message = send();
    sleep(10);
    streak = missing(message).length === 0 ? streak + 1 : 0;
    lastLoss = streak === 0 ? now() : lastLoss;
    if (lastLoss - start > seconds) {
      fail(`${what}: motes ${missing(message)} are still cut off`);
    }
  }
  note(`${what}: recovered in ${Math.round(lastLoss - start)} s`);
}
