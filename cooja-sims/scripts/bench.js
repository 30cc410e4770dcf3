// Drives motes that run examples/bench.

/** @type {Record<number, string>} */
const addresses = {};
/** @type {Record<number, number[]>} The motes that each request has reached. */
const requested = {};
let answer = "";
let refusalExpected = false;
let messageCount = 0;
let payloadBytes = 16;

listeners.push((mote, line) => {
  const word = line.split(" ");
  if (word[0] !== "bench") {
    return;
  }
  if (word[1] === "address") {
    addresses[mote] = word[2];
  } else if (word[1] === "ok" || word[1] === "stats" || word[1] === "matrix") {
    answer += `${line}\n`;
  } else if (word[1] === "recv" || word[1] === "reply") {
    if (Number(word[3]) !== payloadBytes) {
      fail(`mote ${mote} got ${word[3]} bytes of ${payloadBytes}`);
    }
    delivered(Number(word[2]), mote);
  } else if (word[1] === "request") {
    const message = Number(word[2]);
    requested[message] = (requested[message] || []).concat(mote);
  } else if (word[1] === "error" && refusalExpected) {
    refusalExpected = false;
  } else if (word[1] === "error" || word[1] === "corrupt") {
    fail(`mote ${mote}: ${line}`);
  }
});

/**
 * Types a line into a mote, and fails unless it is obeyed.
 * @param {number} mote
 * @param {string} line
 * @returns {string} The answer.
 */
function command(mote, line) {
  answer = "";
  write(sim.getMoteWithID(mote), line);
  if (!waitUntil(2, () => answer.indexOf("bench ok") >= 0)) {
    fail(`mote ${mote} did not answer "${line}"`);
  }
  return answer;
}

/**
 * Types a line into a mote, and fails unless it answers with an error.
 * @param {number} mote
 * @param {string} line
 */
function expectRefusal(mote, line) {
  refusalExpected = true;
  write(sim.getMoteWithID(mote), line);
  if (!waitUntil(2, () => !refusalExpected)) {
    fail(`mote ${mote} did not refuse "${line}"`);
  }
}

/**
 * Sends one message.
 * @param {number} mote
 * @param {string} line A command that sends, without its number.
 * @param {number[]} receivers For `echo` and `anycast`, the sender itself.
 * @returns {number} The message's number.
 */
function send(mote, line, receivers) {
  const message = ++messageCount;
  owe(message, receivers);
  command(mote, line.replace(" ", ` ${message} `));
  return message;
}

/**
 * @param {number} mote
 * @param {number} bytes
 */
function setPayload(mote, bytes) {
  payloadBytes = bytes;
  command(mote, `size ${bytes}`);
}

/**
 * @param {number} mote
 * @returns {number} The data packets that it has given to the link.
 */
function dataSent(mote) {
  return Number(command(mote, "stats").split("data_tx=")[1].split(" ")[0]);
}

/**
 * Fails unless `action` makes the motes send exactly `count` data packets between them.
 * @param {number[]} motes
 * @param {number} count
 * @param {() => void} action
 */
function expectDataSent(motes, count, action) {
  const total = () => motes.reduce((sum, mote) => sum + dataSent(mote), 0);
  const before = total();
  action();
  const sent = total() - before;
  if (sent !== count) {
    fail(`motes ${motes} sent ${sent} data packets, not ${count}`);
  }
}

/**
 * Waits until the motes have joined the DODAG, and then for it to settle.
 * @param {number[]} motes
 */
function awaitJoin(motes) {
  const outside = () => motes.filter((mote) => !addresses[mote]);
  if (!waitUntil(1800, () => outside().length === 0)) {
    fail(`motes ${outside()} did not join`);
  }
  note(`motes ${motes} have joined`);
  sleep(120);
}

/**
 * Fails unless a packet from each of the motes reaches each of the others.
 * @param {string} what
 * @param {number[]} motes
 */
function expectAllPairs(what, motes) {
  /** @type {number[]} */
  const messages = [];
  motes.forEach((from) => {
    motes.forEach((to) => {
      if (from !== to) {
        messages.push(send(from, `send ${addresses[to]}`, [to]));
        sleep(2);
      }
    });
  });
  expectDelivery(what, messages);
}
