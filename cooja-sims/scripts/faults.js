// What the fault simulations need to treat every scheme alike. Mote 1 is the root.

/**
 * What each scheme routes, and how many seconds it may take to forget a node that is `depth` hops
 * down. Matrix keeps a dead node's address for it.
 * @type {Record<string, {groups: boolean, unicast: boolean, forgets: (depth: number) => number}>}
 */
const SCHEMES = {
  smrfet: { groups: true, unicast: false, forgets: () => 930 },
  caesar: { groups: true, unicast: true, forgets: () => 1860 },
  "caesar-groups": { groups: true, unicast: false, forgets: () => 1860 },
  "caesar-unicast": { groups: false, unicast: true, forgets: () => 1860 },
  matrix: { groups: false, unicast: true, forgets: () => 600 },
  cbfr: { groups: false, unicast: true, forgets: (depth) => 615 * depth },
  orpl: { groups: false, unicast: true, forgets: () => 4900 },
  flooding: { groups: false, unicast: true, forgets: () => 0 },
};

const under = { name: "", scheme: SCHEMES.smrfet, hasSchema: false };

listeners.push((mote, line) => {
  if (mote === 1 && line.indexOf("bench firmware ") === 0) {
    under.name = line.split(" scheme=")[1].split(" ")[0];
    const parts = under.name.split("+").map((name) => SCHEMES[name]);
    under.scheme = {
      groups: parts.some((part) => part.groups),
      unicast: parts.some((part) => part.unicast),
      forgets: (depth) => parts.reduce((most, part) => Math.max(most, part.forgets(depth)), 0),
    };
    under.hasSchema = /(^|\+)caesar(-groups)?(\+|$)/.test(under.name);
  }
});

/**
 * Switches a mote on. With a scheme for groups, its feature `id` is its number.
 * @param {number} mote
 * @param {number[]} position
 */
function start(mote, position) {
  if (!sim.getMoteWithID(mote)) {
    powerOn(mote, position);
  }
  sleep(0.01);
  command(mote, "info");
  if (under.scheme.groups) {
    command(mote, `set id ${mote}`);
  }
  if (mote === 1 && under.hasSchema) {
    command(mote, "parameter id 1 48 1");
    command(mote, "schema");
  }
  if (mote === 1) {
    command(mote, "root");
  }
}

/**
 * Starts a mote at each position, and waits until the network has long been quiet.
 * @param {number[][]} positions
 * @returns {number[]} The motes other than the root.
 */
function settle(positions) {
  positions.forEach((position, index) => {
    start(index + 1, position);
  });
  note(`the scheme is ${under.name}`);
  const motes = positions.map((_, index) => index + 1).slice(1);
  awaitJoin(motes);
  sleep(1200);
  return motes;
}

/**
 * Has the root address a mote in each way that the scheme has, four seconds apart.
 * @param {number} mote
 * @returns {number[]} The messages.
 */
function call(mote) {
  const lines = [
    under.scheme.unicast && `send ${addresses[mote]}`,
    under.scheme.groups && `range id ${mote} ${mote}`,
  ];
  return lines.filter(Boolean).map((line) => {
    const message = send(1, String(line), [mote]);
    sleep(4);
    return message;
  });
}

/**
 * @param {number[]} motes
 * @returns {number[]} The messages.
 */
function callAll(motes) {
  return motes.map(call).reduce((all, messages) => all.concat(messages));
}

/**
 * Calls the motes in turn until three rounds in a row have arrived whole.
 * @param {string} what
 * @param {number} seconds How long after now the last loss may be.
 * @param {number[]} motes
 */
function expectHealing(what, seconds, motes) {
  const begun = now();
  let lastLoss = begun;
  for (let streak = 0; streak < 3; streak++) {
    const messages = callAll(motes);
    const ended = now();
    sleep(6);
    if (messages.some((message) => missing(message).length > 0)) {
      lastLoss = ended;
      streak = -1;
    }
    if (lastLoss - begun > seconds) {
      fail(`${what}: some of motes ${motes} are still cut off`);
    }
  }
  note(`${what}: recovered in ${Math.round(lastLoss - begun)} s`);
}

/**
 * @param {number[]} motes
 * @param {string} key A field of the `bench stats` line.
 * @returns {number} Its sum over the motes.
 */
function total(motes, key) {
  return motes.reduce(
    (sum, mote) => sum + Number(command(mote, "stats").split(` ${key}=`)[1].split(/\s/)[0]),
    0
  );
}
