<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: too many children, features and messages</title>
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

// Forty motes hear mote 2 and not the root.
const crowd = Array.apply(null, Array(40)).map((_, n) => [60 + (n % 8) * 3, Math.floor(n / 8) * 8 - 16]);
const motes = settle([[0, 0], [40, 0]].concat(crowd));
expectDelivery("forty children", callAll(motes));

if (under.scheme.groups) {
  // With `id`, these fill the default of eight.
  for (let n = 1; n < 8; n++) {
    command(3, `set f${n} ${n}`);
  }
  expectRefusal(3, "set f8 8");
  sleep(60);
  expectDelivery("the last feature that fits", [send(1, "range f7 7 7", [3])]);
}

const line = under.scheme.unicast ? `send ${addresses[3]}` : "range id 3 3";
const burst = () => Array.apply(null, Array(20)).map(() => send(1, line, [3]));
expectDelivery("a burst of 20", burst());

// These do not all fit the queue.
setPayload(1, 200);
const messages = burst();
sleep(120);
const lost = messages.filter((message) => missing(message).length > 0).length;
const counted = total([1, 2], "dropped");
note(`a burst of long messages: ${lost} lost, ${counted} counted`);
if (lost === 0 || lost !== counted) {
  fail("the drops are not all counted");
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
