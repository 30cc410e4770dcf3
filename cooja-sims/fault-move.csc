<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: a subtree changes its parent under traffic</title>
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

// Motes 4 and 5 hang from 2, and move to where they hang from 3.
const motes = settle([[0, 0], [40, 0], [0, 40], [80, 0], [120, 0]]);
expectDelivery("before", callAll([5, 4, 5]));
moveTo(4, [0, 80]);
moveTo(5, [0, 120]);

// A loop would spend a whole hop limit on a message.
const first = messageCount, sent = total([1].concat(motes), "data_tx");
expectHealing("the move", 900, [5, 4]);
const each = (total([1].concat(motes), "data_tx") - sent) / (messageCount - first);
note(`${each.toFixed(1)} data packets for each message`);
if (each > 16) {
  fail("messages go round in a loop");
}

sleep(under.scheme.forgets(3));
expectDataSent([2], 0, () => expectDelivery("on the new branch alone", callAll([5, 4, 5, 4])));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
