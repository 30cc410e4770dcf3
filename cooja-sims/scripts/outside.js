// The world beyond mote 1, a border router: hosts that speak SLIP on its serial port.

const SLIP_END = 0xc0;
const SLIP_ESCAPE = 0xdb;
const SLIP_ESCAPED_END = 0xdc;
const SLIP_ESCAPED_ESCAPE = 0xdd;

/** The address that tunslip6 gives its own end, within the mesh's prefix. */
const NEAR_HOST = "fd00::1";
const FAR_HOST = "2001:db8:5::77";

/** @type {Packet[]} What has come out of the mesh and has not been asked for. */
const arrived = [];
/** @type {Packet[]} The router's echo requests that have not been answered. */
const questions = [];

/** @returns {any} */
function serialPort() {
  return sim.getMoteWithID(1).getInterfaces().getLog();
}

/** @param {number[]} bytes */
function writeFrame(bytes) {
  const frame = [SLIP_END];
  bytes.forEach((byte) => {
    if (byte === SLIP_END || byte === SLIP_ESCAPE) {
      frame.push(SLIP_ESCAPE, byte === SLIP_END ? SLIP_ESCAPED_END : SLIP_ESCAPED_ESCAPE);
    } else {
      frame.push(byte);
    }
  });
  frame.concat(SLIP_END).forEach((byte) => {
    serialPort().writeByte((byte << 24) >> 24);
  });
}

/** Listens to the border router, and gives it the prefix fd00::/64. */
function connect() {
  /** @type {number[]} */
  let frame = [];
  let escaped = false;
  serialPort()
    .getSerialDataTriggers()
    .addTrigger(sim, () => {
      const byte = serialPort().getLastSerialData() & 255;
      if (byte === SLIP_END) {
        // The router's log lines come between its frames.
        const packet = decode(frame);
        if (packet) {
          (packet.protocol === ICMP && packet.body[0] === 128 ? questions : arrived).push(packet);
        }
        frame = [];
      } else if (escaped) {
        frame.push(byte === SLIP_ESCAPED_END ? SLIP_END : SLIP_ESCAPE);
      } else if (byte !== SLIP_ESCAPE) {
        frame.push(byte);
      }
      escaped = byte === SLIP_ESCAPE;
    });
  sleep(2);
  writeFrame(ascii("!P").concat(ip(NEAR_HOST).slice(0, 8)));
  sleep(1);
}

/**
 * @param {string} host
 * @param {number[]} to
 * @param {number} protocol
 * @param {number[]} body
 * @param {number} [hopLimit]
 */
function sendIn(host, to, protocol, body, hopLimit) {
  writeFrame(encode({ from: ip(host), to: to, protocol: protocol, body: body }, hopLimit || 64));
}

/**
 * Fails unless the next packet out of the mesh is whole, and for `host`.
 * @param {string} what
 * @param {string} host
 * @param {number} protocol
 * @returns {Packet}
 */
function expectOut(what, host, protocol) {
  for (const end = now() + 60; arrived.length === 0 && now() < end; ) {
    sleep(0.1);
  }
  const packet = arrived.shift();
  if (!packet) {
    fail(`${what}: nothing came out`);
  }
  if (!same(packet.to, ip(host)) || packet.protocol !== protocol || checksum(packet) !== 0) {
    fail(`${what}: a wrong packet came out: ${JSON.stringify(packet)}`);
  }
  return packet;
}

/**
 * Fails if anything comes out within 30 seconds.
 * @param {string} what
 */
function expectSilence(what) {
  sleep(30);
  if (arrived.length > 0) {
    fail(`${what}: a stray packet came out: ${JSON.stringify(arrived[0])}`);
  }
  note(`${what}: done`);
}

/**
 * Has a host answer the router's echo requests for it.
 * @param {string} host
 * @returns {number} How many there were.
 */
function answerQuestions(host) {
  sleep(1);
  const own = questions.splice(0).filter((question) => same(question.to, ip(host)));
  own.forEach((question) => {
    if (checksum(question) !== 0) {
      fail(`a wrong echo request came out: ${JSON.stringify(question)}`);
    }
    sendIn(host, question.from, ICMP, [129, 0, 0, 0].concat(question.body.slice(4)));
    sleep(1);
  });
  return own.length;
}
