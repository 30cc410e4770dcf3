<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: the network splits for ten minutes</title>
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

const far = [4, 5, 6, 7];
const shift = (metres) => far.forEach((mote) => moveTo(mote, [FIELD[mote].position[0] + metres, FIELD[mote].position[1]]));
shift(500);
// Both halves keep sending, so that they notice.
for (const end = now() + 600; now() < end; sleep(20)) {
  call(6);
  send(7, `send ${addresses[1]}`, [1]);
  expectDelivery("within the root's half", call(9));
}
shift(0);
expectHealing("the split", 3600, motes);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
