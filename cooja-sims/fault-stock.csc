<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: a mote without Sprig is logged, and harms nobody</title>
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
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/stock.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' stock.cooja</commands>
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

const warnings = [];
listeners.push((mote, line) => {
  const warning = /^\[WARN: Sprig *\] ([a-z_ ]+):/.exec(line);
  if (warning) {
    warnings.push(`${mote} ${warning[1]}`);
  }
});
function expectWarning(mote, text) {
  if (!waitUntil(900, () => warnings.indexOf(`${mote} ${text}`) >= 0)) {
    fail(`mote ${mote} did not log "${text}"`);
  }
  note(`mote ${mote} logged "${text}"`);
}

// Mote 4 runs stock RPL Lite over CSMA, and hears only mote 2.
const motes = settle([[0, 0], [40, 0], [-40, 0]]);
powerOn(4, [80, 0], 1);
if (under.name === "orpl") {
  // A node that sleeps hardly ever catches a frame that is sent once.
  moveTo(4, [0, 40]);
  expectWarning(1, "rejected");
  moveTo(4, [80, 0]);
} else {
  awaitJoin([4]);
  expectDelivery("from a stock leaf", [send(4, `send ${addresses[1]}`, [1])]);
  if (under.scheme.unicast) {
    expectWarning(2, "unstamped");
  }
}
expectDelivery("beside a stock leaf", callAll(motes));

// Now it is a router, and mote 5's only neighbour.
start(5, [120, 0]);
if (under.name === "caesar" || under.name === "matrix") {
  expectWarning(5, "still unreachable");
}
sleep(600);
expectDelivery("beside a stock router", callAll(motes));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
