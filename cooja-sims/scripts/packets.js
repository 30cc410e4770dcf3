// IPv6 packets as arrays of bytes. An address is such an array too.

const TCP = 6;
const UDP = 17;
const ICMP = 58;
/** @type {Record<number, number>} Where each protocol keeps its checksum. */
const CHECKSUM_AT = { 6: 16, 17: 6, 58: 2 };

/** @typedef {{from: number[], to: number[], protocol: number, body: number[]}} Packet */

/**
 * @param {number} value
 * @returns {number[]} Its low two bytes.
 */
function word(value) {
  return [(value >> 8) & 255, value & 255];
}

/**
 * @param {number[]} bytes
 * @param {number} at
 * @returns {number}
 */
function wordAt(bytes, at) {
  return (bytes[at] << 8) | (bytes[at + 1] || 0);
}

/**
 * @param {string} text
 * @returns {number[]}
 */
function ascii(text) {
  return text.split("").map((letter) => letter.charCodeAt(0));
}

/**
 * @param {number[]} bytes
 * @returns {string}
 */
function textOf(bytes) {
  return bytes.map((byte) => String.fromCharCode(byte)).join("");
}

/**
 * @param {string} text An address as it is written.
 * @returns {number[]}
 */
function ip(text) {
  const halves = text.split("::").map((half) => half.split(":").filter(Boolean));
  const tail = halves[1] || [];
  while (halves[0].length + tail.length < 8) {
    halves[0].push("0");
  }
  /** @type {number[]} */
  const none = [];
  return halves[0].concat(tail).reduce((all, part) => all.concat(word(parseInt(part, 16))), none);
}

/**
 * @param {number[]} left
 * @param {number[]} right
 * @returns {boolean}
 */
function same(left, right) {
  return String(left) === String(right);
}

/**
 * @param {Packet} packet
 * @returns {number} What its checksum lacks: zero if that is right.
 */
function checksum(packet) {
  const bytes = packet.from.concat(packet.to, packet.body);
  let sum = packet.protocol + packet.body.length;
  for (let at = 0; at < bytes.length; at += 2) {
    sum += wordAt(bytes, at);
  }
  return (0xffff - (sum % 0xffff)) % 0xffff;
}

/**
 * Adds the header and the checksum. As hosts do, it sets a traffic class and a flow label.
 * @param {Packet} packet
 * @param {number} hopLimit
 * @returns {number[]}
 */
function encode(packet, hopLimit) {
  const body = packet.body.slice();
  const sum = word(checksum(packet) || 0xffff);
  body.splice(CHECKSUM_AT[packet.protocol], 2, sum[0], sum[1]);
  const fields = word(body.length).concat(packet.protocol, hopLimit);
  return [0x62, 0x8f, 0xed, 0xcb].concat(fields, packet.from, packet.to, body);
}

/**
 * @param {number[]} bytes
 * @returns {Packet | undefined} The packet, if the bytes are one.
 */
function decode(bytes) {
  if (bytes[0] >> 4 !== 6 || bytes.length !== 40 + wordAt(bytes, 4)) {
    return undefined;
  }
  return {
    from: bytes.slice(8, 24),
    to: bytes.slice(24, 40),
    protocol: bytes[6],
    body: bytes.slice(40),
  };
}

/**
 * @param {number} port Of the sender and the receiver.
 * @param {number[]} payload
 * @returns {number[]} The body of a UDP packet.
 */
function datagram(port, payload) {
  return word(port).concat(word(port), word(8 + payload.length), [0, 0], payload);
}
