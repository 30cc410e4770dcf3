<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: a sender that waits for room, and a dead child</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/bench.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' bench.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(20000000);
for (const name of ["motes", "ledger", "bench", "field", "faults"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

const children = settle([[0, 0], [30, 10], [30, -10]]);

// A scheme that routes only groups reaches each child through a group of its own.
const target = (mote) => (under.scheme.unicast ? addresses[mote] : `ff05::${mote}`);
if (!under.scheme.unicast) {
  children.forEach((mote) => command(mote, `join ${target(mote)}`));
  sleep(60);
}

function burst(mote, count) {
  const messages = Array.apply(null, Array(count)).map(() => ++messageCount);
  messages.forEach((message) => owe(message, [mote]));
  command(1, `burst ${messages[0]} ${count} ${target(mote)}`);
  return messages;
}
const arrived = (messages) => messages.filter((message) => missing(message).length === 0).length;

// The queue holds five of these.
setPayload(1, 200);
expectDelivery("a burst of 100", burst(2, 100));
expectDelivery("two bursts at once", burst(2, 40).concat(burst(3, 40)));

const cancelled = burst(2, 1000);
waitUntil(120, () => arrived(cancelled) >= 10);
command(1, "stop");
sleep(120);
if (arrived(cancelled) < 10 || arrived(cancelled) > 25) {
  fail(`${arrived(cancelled)} messages arrived of a burst that was stopped after 10`);
}
if (total([1], "dropped") !== 0) {
  fail("a sender that waited for room has had a packet dropped");
}

// The link may be busy with one attempt at the dead child, but not with all that wait for it.
const ONE_ATTEMPT = under.name === "orpl" ? 3 : 1;
setPayload(1, 16);
powerOff(3);
burst(3, 12);
for (let round = 0; round < 3; round++) {
  const begun = now();
  const message = burst(2, 1);
  if (!waitUntil(ONE_ATTEMPT, () => arrived(message) === 1)) {
    fail("the dead child's packets hold up its sibling's");
  }
  note(`the dead child's sibling got its packet in ${(now() - begun).toFixed(2)} s`);
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
