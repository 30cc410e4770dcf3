<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: a router dies</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar.cooja</commands>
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
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// Mote 3 comes late, so that the branch hangs from mote 2.
bootAndJoin(EVERYONE.filter((mote) => mote !== 3));
bootAndJoin([3]);
announceSchema();
const toLeaf = () => send(1, `send ${addresses[7]}`, [7]);
expectDataSent([3], 0, () => expectDelivery("through mote 2", [toLeaf()]));

powerOff(2);
expectRecovery("a dead router", 600, toLeaf);
expectDelivery("through mote 3", [
  send(1, WARM, WARM_MOTES),
  send(9, `echo ${addresses[6]}`, [9]),
]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
