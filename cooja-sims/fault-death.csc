<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: a leaf dies, and then a router</title>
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

const motes = settle(EVERYONE.map((mote) => FIELD[mote].position));
expectDelivery("before", callAll(motes));

powerOff(7);
const died = now();
const lost = callAll([7, 6, 7, 5, 7, 6, 7, 9, 7, 6, 7, 4]);
expectDelivery("beside a dead leaf", lost.filter((message) => ledger[message].owed[0] !== 7));

// Once no ancestor remembers it, the root sends nothing. ORPL's floods, which costs each mote one packet.
const alive = EVERYONE.filter((mote) => mote !== 7);
if (under.name !== "matrix") {
  sleep(died + under.scheme.forgets(4) - now());
  expectDataSent(alive, under.name === "orpl" ? alive.length : 0, () => {
    call(7);
    sleep(30);
  });
  note("the leaf is forgotten");
}

// Mote 4 hears both 2 and 3. The one that has carried more dies.
const router = dataSent(2) > dataSent(3) ? 2 : 3;
powerOff(router);
expectDelivery("beside a dead router", callAll([5 - router, 8, 9]));
expectHealing("below a dead router", 1200, [6, 5, 4]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
